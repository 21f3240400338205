"""What the figures and their words promise, whichever page shows them."""

import re

import assessment
from assessment.figures import fit, risk, stabilizing, tables
from assessment.figures.words import indices_in
from assessment.models import FAMILIES
from assessment.models.terms import QUANTITIES
from assessment.stock import build_stock, change_stock
from tests.reference.simulated import simulate


def test_the_ends_of_a_narrow_interval_differ():
    assert QUANTITIES["msy"].resolving(126_720, 127_310).show(126_840) == "126,800"
    assert QUANTITIES["msy"].resolving(10.61, 25.12).show(21.278) == "21.3"
    assert QUANTITIES["depletion"].resolving(0.2512, 0.2531).show(0.25191) == "0.2519"


def test_the_catch_at_age_model_has_its_own_symbols_in_every_table():
    family = FAMILIES["catch-at-age"]
    terms = [*indices_in(family.symbols).values(), *family.terms.values()]
    assert [t.label for t in terms if re.search(r"\b(K|F)(\b|_)", t.label)] == []
    found = assessment.risk("bigeye-simulated", {"K": [1e5]}, method="a").projections
    sheet = tables.risk_indices(found, -1, "t", symbols=family.symbols)
    assert "Mean B/B0" in sheet.header() and sheet.rows[0][0] == "K"


def test_crowded_points_of_the_trade_off_keep_their_names_on_hover():
    paths = {f"Catch of {tac}": [tac] * 5 for tac in (5, 5.1, 5.2, 5.3, 30)}
    found = assessment.risk("albacore", paths, method="a").projections
    points = risk.trade_off(found, dict.fromkeys(paths, 0), "Catch of 5.3", "kt")["data"][0]
    assert points["text"] == ["Catch of 5", "Catch of 5.1", "", "Catch of 5.3", "Catch of 30"]
    assert len({points["textposition"][at] for at in (0, 1, 3)}) == 3
    assert points["hovertext"] == list(paths)


def test_indices_share_a_model_line_only_if_they_follow_the_same_biomass():
    def lines(model_type):
        stock = change_stock(build_stock(simulate("two fleets")[0]), {"model.type": model_type})
        traces = fit.observed_and_predicted(assessment.fit(stock).fit)["data"]
        return {trace["name"]: trace["line"]["color"] for trace in traces if trace["mode"] == "lines"}

    assert list(lines("schaefer")) == ["Model"]
    by_fleet = lines("aspm")
    assert list(by_fleet) == ["Model for cpue1", "Model for cpue2"] and len(set(by_fleet.values())) == 2


def test_the_stabilizing_charts_end_with_the_fish_and_show_only_the_methods_of_the_table():
    for name in ("albacore", "southern-bluefin"):
        stabilized = assessment.stabilize(name, checks=False)
        traces = stabilizing.age_structure(stabilized, of_catch=False)["data"]
        drawn = {trace["name"].split()[1] for trace in traces if trace["name"].startswith("Method")}
        assert drawn == {row[0].partition(":")[0] for row in stabilizing.overview(stabilized).rows}
        assert any(trace["y"][-2] > 0.005 * max(trace["y"]) for trace in traces)
