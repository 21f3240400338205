"""Setting up year classes on the pages, from the tables to the fit."""

import numpy as np
import pytest

import assessment
from assessment.analysis.cases import case_stock
from assessment.errors import InputError
from assessment.io.importing import Options, read_files
from assessment.service.edits import (
    biology_edits,
    case_edits,
    data_edits,
    editing,
    form_edits,
    origins,
    settings,
)
from assessment.service.edits.pasting.block import Paste
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock.describing import HAS_DEVIATIONS
from assessment.stock.revisions import values_of
from tests.hosting.visitor import change, in_grid, name_of, setting
from tests.reference.formats import JABBA
from tests.reference.public import public

SAMPLED = JABBA | {
    "ages_trawl.csv": b"year,1,2,3,4\n2004,5,9,4,2\n2005,3,8,6,1\n",
    "ages_line.csv": b"year,1,2,3,4\n2006,1,3,8,2\n",
}
BIOLOGY = "age\tM\tmaturity\tweight (kg)\n1\t0.3\t0\t1\n2\t0.3\t0.5\t2\n3\t0.3\t1\t3\n4\t0.3\t1\t4\n"
SIZES = "data.sample_size"


def typed(analysis, boxes):
    for key, text in boxes.items():
        is_a_choice = key == HAS_DEVIATIONS or key.endswith(".form")
        analysis = form_edits.with_changes(
            analysis, settings.changes_for(analysis.stock, key, text, not is_a_choice)
        )
    return analysis


@pytest.fixture(scope="module")
def aged():
    return biology_edits.with_block(editing.imported(read_files(SAMPLED)), Paste(BIOLOGY, 1, None)).analysis


def test_only_the_first_switch_brings_deviations(aged):
    assert (aged.stock.model.recruitment_lag, aged.stock.model.recruitment_deviations) == (1, None)
    first = editing.with_model(aged, "catch-at-age")
    assert first.stock.model.recruitment_deviations.sd == 0.6
    assert "starts with recruitment deviations" in editing.starting_notes(aged.stock, first.stock)[0]
    without = typed(first, {HAS_DEVIATIONS: "false"})
    bigeye = Analysis(assessment.load("bigeye-simulated"))
    for analysis in (without, bigeye):
        away = editing.with_model(editing.with_model(analysis, "fox"), "schaefer")
        assert editing.with_model(away, "catch-at-age") == analysis
    undone = origins.restored(editing.with_model(first, "fox"), analyses.save(aged))
    assert editing.with_model(undone, "catch-at-age").stock == first.stock


def test_only_the_page_gives_an_import_its_starting_settings():
    draft = read_files(SAMPLED | {"biology.tsv": BIOLOGY.encode()})
    assert (draft.stock.model.recruitment_lag, draft.stock.model.recruitment_deviations) == (0, None)
    model = editing.imported(draft).stock.model
    assert (model.type, model.recruitment_lag, model.recruitment_deviations.sd) == ("catch-at-age", 1, 0.6)


def test_sample_sizes_are_typed_and_pasted_and_go_with_their_fleet(aged):
    pasted = data_edits.with_block(aged, SIZES, Paste("year\ttrawl\tline\n2004\t30\t\n2006\t\t8", 2004, None))
    sized = data_edits.with_cells(pasted.analysis, SIZES, {(2005, 0): "0"})
    assert values_of(sized.stock.data.sample_size, "trawl") == {2004: 30, 2005: 0}
    assert list(data_edits.without_column(sized, "data.catch", "line").stock.data.sample_size.columns) == [
        "trawl"
    ]
    blank = dict.fromkeys([(2004, 0), (2005, 0), (2006, 1)], "")
    assert data_edits.with_cells(sized, SIZES, blank) == aged


def test_fecundity_is_an_optional_column_of_the_grid(aged):
    assert biology_edits.with_cell(aged, 3, 3, "").analysis == aged
    fecund = biology_edits.with_cell(aged, 4, 3, "9").analysis
    assert fecund.stock.biology.fecundity == (0, 1, 3, 9)
    with pytest.raises(InputError, match="empty the box"):
        biology_edits.with_cell(fecund, 4, 3, "")
    assert typed(fecund, {"biology.fecundity": ""}) == aged
    pasted = biology_edits.with_block(aged, Paste("age\tFecundity (g)\n1\t0\n2\t5\n3\t20\n4\t40", 1, None))
    assert pasted.analysis.stock.biology.fecundity == (0, 0.005, 0.02, 0.04)


def test_cases_change_the_deviations_and_the_indices(aged):
    analysis = editing.with_model(aged, "catch-at-age")

    def case(key, text):
        added = case_edits.add(analysis, key, text)
        return case_stock(added.stock, added.stock.sensitivity[added.view["case"]])

    assert case(HAS_DEVIATIONS, "No").model.recruitment_deviations is None
    assert case("model.recruitment_deviations.sd", "estimate").model.recruitment_deviations.sd == "estimate"
    assert case("indices.survey.measures", "Numbers").indices["survey"].measures == "numbers"


def test_the_page_says_that_it_added_deviations_and_shows_their_controls(aged, visitor):
    visitor.open("/data", analyses.save(aged.viewed(table="model")))
    visitor.send(change("model-picker", "catch-at-age"))
    assert "starts with recruitment deviations" in visitor.text("message")
    box = name_of({"setting": "model.recruitment_deviations.sd", "typed": True})
    assert visitor.screen[box]["value"] == "0.6"
    visitor.send(setting(HAS_DEVIATIONS, "false"))
    assert box not in visitor.screen
    visitor.send(
        setting("view.table", "sample_size"), in_grid(SIZES, 2004, "c1", "25", columns=["trawl", "line"])
    )
    assert values_of(analyses.load(visitor.analysis).stock.data.sample_size, "line") == {2004: 25}


def test_the_tilefish_goes_from_the_agencys_tables_to_its_stock_file_with_no_arithmetic():
    paths = public("sedar66_tilefish").glob("[!r]*.csv")
    answers = {
        "weight": "weight.gut",
        "unit of weight.gut": "lb",
        "fecundity": "reprod",
        "unit of reprod": "t",
    }
    choices = {f"biology_at_age.csv: {name}": answer for name, answer in answers.items()}
    options = Options(choices | {"sample sizes": "age_comp_sample_size.csv"}, changes={"unit": "klb"})
    analysis = editing.imported(read_files({path.name: path.read_bytes() for path in sorted(paths)}, options))
    assert "rGN" in str(editing.obstacles(analysis.stock))
    boxes = {
        "fleets.rGN.selectivity.form": "logistic",
        "fleets.rGN.selectivity.a50": "3.57",
        "fleets.rGN.selectivity.width": "0.195",
        "fleets.cHL.selectivity.breaks": "2009",
        "fleets.cLL.selectivity.breaks": "2009",
        "biology.catch_weight_timing": "0",
        "biology.spawning_time": "0.42",
        "model.steepness": "0.84",
        "model.recruitment_deviations.first_year": "1982",
        "model.recruitment_deviations.last_year": "2011",
    }
    stock, intended = typed(analysis, boxes).stock, assessment.load(public("cohorts/tilefish"))
    assert (stock.model, stock.indices) == (intended.model, intended.indices)
    for path, table in intended.data.by_year().items():
        for name in table.columns:
            assert values_of(stock.data.by_year()[path], name) == values_of(table, name)
    for key, expected in intended.biology.model_dump(exclude_none=True).items():
        assert np.allclose(getattr(stock.biology, key), expected, rtol=2e-4), key
    starts = {"selectivity": {"a50", "width"}}  # of a search, for the curves that are estimated
    for name, fleet in intended.fleets.items():
        free = starts if fleet.selectivity.estimate else None
        assert stock.fleets[name].model_dump(exclude=free) == fleet.model_dump(exclude=free)
