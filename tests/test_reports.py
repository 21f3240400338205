import io

import openpyxl
import pytest

import assessment
from assessment.analysis.study import FINDING, PROJECTIONS, ROBUSTNESS, Study
from assessment.reporting import as_html, as_workbook, contents, options

NAME = "=</script><img src=x>"


@pytest.fixture(scope="module")
def study():
    changes = {"name": NAME, "trajectories": {NAME: [20] * 10}, "risk.bootstraps": 40, "risk.seed": 77}
    return Study(assessment.load("albacore", changes | {"robustness": {"Base case": 1, "Fox": 1}}))


def test_the_report_has_its_caveats_and_provenance_and_keeps_names_as_text(study):
    page = as_html(study, "http://127.0.0.1/?a=1").decode()
    brief, annex = page.split('class="annex"')
    assert (
        "Failed check, retrospective" in brief
        and f"{study.get(FINDING).tac:g} kt is the largest TAC" in brief
    )
    assert all(
        part in annex
        for part in ("seed = 77", f"Germon {assessment.__version__}", "/?a=1", "Risk by case", "40.3")
    )
    assert "<img src=x>" not in page


def test_the_workbook_has_every_table_at_full_precision_and_no_formula(study):
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(study)))
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    header, row = book["Performance in 2001"].values
    found = study.get(PROJECTIONS)[NAME]
    assert header[1:3] == ("Risk", "Error of Risk")
    assert row[1:3] == pytest.approx((found.indices["risk"][-1], found.errors["risk"][-1]), rel=1e-12)


def test_a_brief_with_a_weighted_tac_says_whose_each_number_is(study):
    weighted = study.of(assessment.load(study.stock, {"advice.weighted": True}))
    header, _advised, row = options.sheet(options.options_of(weighted)).saved()
    cells = dict(zip(header, row, strict=True))
    assert cells["Weighted set: P(green)"] == weighted.get(ROBUSTNESS).weighted("p_green", NAME)[0]
    assert cells["Base case: P(green)"] == weighted.get(PROJECTIONS)[NAME].indices["p_green"][-1]
    assert "Base case biomass" in as_html(weighted).decode().split('class="annex"')[0]
    assert "Risk" in options.sheet(options.options_of(study)).header()


def test_the_brief_says_what_a_failed_retrospective_means(study):
    assert "recent estimates of biomass have been revised" in contents.caveats(study)[0]


def test_the_workbook_shows_chances_as_percents_and_keeps_tacs_as_numbers(study):
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(study)))
    header, advised, _ = book["Options"].rows
    cells = {heading.value: cell for heading, cell in zip(header, advised, strict=True)}
    answer = study.get(FINDING)
    assert (cells["P(green)"].value, cells["P(green)"].number_format) == (answer.probability, "0%")
    assert (cells["TAC in 1992 (kt)"].value, cells["TAC in 1992 (kt)"].data_type) == (answer.tac, "n")
    numbers = [cell for sheet in book for row in sheet for cell in row if isinstance(cell.value, int | float)]
    assert "General" not in {cell.number_format for cell in numbers}
    assert not [title for title in book.sheetnames if "%" in title]
    empty = [
        (sheet.title, top)
        for sheet in book
        for top, *rest in zip(*sheet.values, strict=True)
        if top.startswith("CV") and not any(rest)
    ]
    assert empty == []
