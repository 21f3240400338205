"""Biology by age, from a table and onto a stock."""

import pytest

import assessment
from assessment.io import read_raw, stock_files, workbook_bytes
from assessment.io.importing import read_files
from assessment.io.importing.biology import biology_changes, is_by_age, joined_biology, read_biology
from assessment.stock import build_stock
from assessment.stock.changes import apply_changes
from tests.reference.formats import JABBA

ROWS = "1,0.4,0,0.25\n2,0.3,0.5,1.5\n3+,0.2,1,4\n"
SETTINGS = {
    "biology.ages": [1, 3],
    "biology.plus_group": True,
    "biology.natural_mortality": [0.4, 0.3, 0.2],
    "biology.maturity": [0, 0.5, 1],
    "biology.weight": [0.25, 1.5, 4],
}


def raw(text, name="bio.csv"):
    return read_raw(text.encode(), name)[0]


def read(text, name="bio.csv", decimal=None):
    assert is_by_age(raw(text, name))
    return read_biology(raw(text, name), decimal)


@pytest.mark.parametrize(
    "text",
    [
        "age,M,maturity,weight (kg)\n" + ROWS,
        "Age (years),Natural mortality (1/yr),Proportion mature,Mean weight kg\n" + ROWS,
        "Classe d'âge,Lorenzen M,Maturité à l'âge,Poids à l’âge (kg)\n" + ROWS,
        "AgeClass,NatM,pMat,wt_kg\n" + ROWS,
        "Table 4, biology\n\nage,M,mat,W\nyears,per year,,kg\n" + ROWS + "Source: a survey\n",
        ",M,mat,W\n" + ROWS,
        "Âge;Mortalité naturelle;Maturité (%);Poids moyen (g)\n1;0,4;0;250\n2;0,3;50;1 500\n3+;0,2;100;4 000",
        "Edad;Mortalidad natural;Madurez;Peso (gramos)\n≥3;0,2;100%;4.000\n2;0,3;50%;1.500\n1;0,4;0;250",
        "Idade\tMortalidade natural\tMaturação\tPeso\n1\t0.4\t0\t250\n2\t0.3\t50\t1500\n+gp\t0.2\t100\t4000",
        "age,1,2,3+\nM,0.4,0.3,0.2\nlength,30,50,60\nmaturity,0,0.5,1\nweight,0.25,1.5,4",
        "Quantity,Unit,Age 1,Age 2,Age 3+\nM,1/yr,0.4,0.3,0.2\nMature,%,0,50,100\nWeight,g,250,1500,4000",
        "Weights in grams\nage M mat weight\n1 0.4 0 250\n2 0.3 0.5 1500\n3+ 0.2 1 4000",
    ],
)
def test_layouts_languages_and_units_give_the_same_biology(text):
    offer = read(text)
    assert offer.problems == []
    assert offer.settings == SETTINGS


def test_a_workbook_keeps_a_percentage_as_a_share():
    rows = [
        ["Age", "M", "Mature (%)", "Weight (kg)"],
        [1, 0.4, 0, 0.25],
        [2, 0.3, 0.5, 1.5],
        ["3+", 0.2, 1, 4],
    ]
    offer = read_biology(read_raw(workbook_bytes({"Biology": rows}), "a.xlsx")[0], None)
    assert offer.settings == SETTINGS
    assert "taken as shares" in offer.notes[-1]


@pytest.mark.parametrize(
    "text",
    [
        "year,catch,cpue\n1990,1,2\n1991,2,3",
        "year,weight,M\n1,1,2\n2,2,3",
        "year,0,1,2+\n1990,1,2,3\n1991,2,3,4",
        "age,0,1,2+\n1990,1,2,3\n1991,2,3,4",
        "fleet,year,age 1,age 2\ntrawl,1990,1,2\ntrawl,1991,2,3",
        "season,age1,age2\n1990/91,1,2\n1991/92,2,3",
        "age,1990,1991\n1,5,6\n2,7,8",
        "age,X1990,X1991\n1,5,6\n2,7,8",
        "year,age,weight\n1990,1,5\n1990,2,6\n1991,1,5\n1991,2,7",
        "cohort,age,weight\n1990,1,5\n1990,2,6",
        "year,catch,age\n1990,10,3\n1991,12,4",
        "year,1,2,3\nweight,5,6,7",
        "age,weight\n" + "1,2\n2,3\n" * 5,
        "Age and growth were not studied.",
    ],
)
def test_tables_by_year_and_lists_of_fish_are_not_by_age(text):
    assert not is_by_age(raw(text))


def test_no_bundled_table_by_year_is_by_age():
    for name, content in stock_files(assessment.load("bigeye-simulated")).items():
        assert not is_by_age(read_raw(content, name)[0])


@pytest.mark.parametrize(
    "heading",
    [
        *(
            "Length (m)",
            "Length at maturity",
            "Selectivity",
            "Fecundity",
            "Number mature",
            "N",
            "F",
            "Z",
            "M2",
        ),
        *(
            "Fishing mortality",
            "Total mortality",
            "Mortalité par pêche",
            "Talla de madurez",
            "SD weight",
            "Immature",
        ),
        *("Gonad weight", "Catch weight (t)", "Catch (kg)", "Mat x Wt", "PropM", "M.spwn", "% M", "Biomass"),
    ],
)
def test_other_columns_are_left_out_with_a_note(heading):
    offer = read(f"age,{heading},M,maturity,weight\n1,1,0.4,0,0.25\n2,1,0.3,0.5,1.5\n3+,1,0.2,1,4")
    assert offer.settings == SETTINGS
    assert any(f"Left out '{heading}'" in note for note in offer.notes)
    assert read(f"age,{heading}\n1,0.5\n2,1").settings == {}


@pytest.mark.parametrize(
    ("text", "values", "note"),
    [
        ("age,weight\n0,20\n1,300", [20, 300], "taken as kg: the heaviest fish weighs 300 kg"),
        ("age,weight\n0,20\n1,3000", [0.02, 3], "taken as g: the heaviest fish weighs 3 kg"),
        ("age,weight (lb)\n0,0\n1,100", [0, 45.359237], "from lb to kg"),
        ("age,catch weight (kg)\n0,1\n1,2", [1, 2], "start of the year"),
        ("age,maturity\n0,10\n1,100", [0.1, 1], "taken as per cent"),
        ("age,M,length\n0,0.2,10\n1,,20", [0.2, 0.2], "holds for older fish"),
    ],
)
def test_what_is_assumed_is_said(text, values, note):
    offer = read(text)
    assert list(offer.settings.values()) == [[0, 1], values]
    assert note in " ".join(offer.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "age,Mat F,Mat M\n1,0,0\n2,1,1",
            "row 1: 'Mat F' and 'Mat M' each give the maturity. The models have",
        ),
        ("age,female M,male M\n1,1,1\n2,1,1", "each give the natural mortality"),
        ("age,stock weight,catch weight\n1,1,2\n2,2,3", "each give the weight. Keep one"),
        ("age,Weight,\n,F,M\n1,1,2\n2,2,3", "'Weight F' and 'Weight M' each"),
        (",Weight,\nage,F,M\n1,1,2\n2,2,3", "'Weight F' and 'Weight M' each"),
        ("age,M,F\n1,1,2\n2,2,3", "could be males and females"),
        ("sex,age,M\nF,1,1\nF,2,1\nM,1,1\nM,2,1", "row 4: Age 1 comes a second time"),
        ("age,M\n1,1\n2,1\n5,1", "row 4: Ages 3 to 4 are missing"),
        ("age,M\n1+,1\n2,1", "row 2: 1+ gathers all older fish"),
        ("age,M\n1,1\n2,1\n3-5,1", "row 4: '3-5' is not a whole age"),
        ("age,1,2,2.5\nM,1,1,1", "row 1: '2.5' is not a whole age"),
        ("age,O,1,2\nM,1,1,1", "row 1: 'O' is not a whole age"),
        ("age,M\n#REF!,1\n1,1\n2,1", "row 2: '#REF!' is not a whole age"),
        ("age (months),M\n1,1\n2,1", "not in years"),
        ("age,M per quarter\n1,1\n2,1", "rate per year"),
        ("age,M\n1,1\n2,\n3,1", "row 3 (age 2), column 'M': The natural mortality is missing"),
        ("age,1,2\nweight,1,", "row 2 ('weight'), age 2: The weight is missing"),
        ("age,M\n1,0\n2,1", "row 2 (age 1), column 'M': '0' is out of range"),
        ("age,mat\n1,0.2\n2,0.5\n3,90\n4,1", "row 4 (age 3), column 'mat': '90' is out of range"),
        ("age,mat\n1,50%\n2,1", "'1' lacks the others' % sign"),
        ("age,weight\n1,heavy\n2,1", "'heavy' is not a number"),
        ("age,weight (kg x 1000)\n1,1\n2,2", "unit of weight is not clear"),
        ("age;weight (g)\n1;900\n2;1,234", "'1,234' is ambiguous"),
        ("age,M,weight\n1,0,4,2\n2,0,3,3", "more numbers than the header"),
        ('"age" "M"\n"1" 3 0.2\n"2" 4 0.2', "The row has 3 cells and the header has 2"),
    ],
)
def test_problems_name_the_file_the_row_and_a_fix(text, message):
    offer = read(text)
    assert message in str(offer.problems[0])
    assert offer.problems[0].where.startswith("bio.csv")
    assert offer.problems[0].fix
    assert offer.settings == {}


def test_the_decimal_mark_can_be_given():
    assert read("age;weight (g)\n1;900\n2;1,234", decimal=".").settings["biology.weight"] == [0.9, 1.234]


def test_tables_of_one_quantity_are_named_by_their_file_and_joined():
    offers = [
        read("age,value\n1,0.4\n2,0.3\n3,0.2", "M.csv"),
        read("age,%\n1,0\n2,50\n3,100", "maturity_at_age.csv"),
        read("age,g\n1,250\n2,1500\n3+,4000", "poids.csv"),
    ]
    assert joined_biology(offers) == (SETTINGS, [], [])
    assert joined_biology([offers[2], read("age,M\n1,2\n2,1")]).changes["biology.natural_mortality"] == [
        2,
        1,
        1,
    ]
    for other, message in (("age,M\n1,1\n2,1\n3,1", "so does M.csv"), ("age,mat\n0,0\n1,1", "the same ages")):
        assert message in str(joined_biology([*offers, read(other)]).problems[0])
    assert "each give the maturity" in str(read("age,M,F\n1,0,0\n2,1,1", "maturity.csv").problems[0])


def onto(stock, settings):
    changes, notes, problems = biology_changes(stock.as_dict(), settings)
    assert problems == []
    return build_stock(apply_changes(stock.as_dict(), changes)), " ".join(notes)


def test_a_stock_with_no_selectivity_keeps_the_biology_and_its_production_fit():
    plain = read_files(JABBA).stock
    stock, notes = onto(plain, SETTINGS)
    assert stock.biology.weight == (0.25, 1.5, 4)
    assert assessment.fit(stock)["msy"] == assessment.fit(plain)["msy"]
    assert "need a selectivity for trawl and line" in notes


def test_part_of_the_biology_is_left_out_of_a_stock_that_has_none():
    plain = read_files(JABBA).stock
    stock, notes = onto(plain, read("age,M\n1,1\n2,1").settings)
    assert stock == plain
    assert "lacks maturity and weight" in notes


def test_a_whole_table_sets_the_ages_and_the_other_lists_follow():
    curve = {"form": "at-age", "values": [[0.1, 0.2, 1], [0.3, 1]], "breaks": [1980]}
    changes = {
        "fleets.all_fleets.selectivity": curve,
        "sensitivity.Late": {"biology.maturity": [0, 0, 0, 1]},
        "robustness": {"Alt-Gr": 1, "Late": 2},
    }
    stock, notes = onto(assessment.load("albacore", changes), SETTINGS)
    assert stock.biology.ages == (1, 3)
    assert stock.biology.weight_at_age().tolist() == [0.25, 1.5, 4]
    assert stock.fleets["all_fleets"].selectivity.values == ((0.2, 1), (1,))
    assert stock.sensitivity["Late"] == {"biology.maturity": [0, 0, 1]}
    assert stock.sensitivity["M 0.2"] == {"biology.natural_mortality": 0.2}
    assert "Alt-Gr" not in stock.sensitivity
    assert stock.robustness == {"Late": 2}
    assert "'Alt-Gr' was removed" in notes
    younger, _ = onto(stock, SETTINGS | {"biology.ages": [0, 2]})
    assert younger.fleets["all_fleets"].selectivity.values == ((0, 0.2, 1), (0, 1))


def test_part_of_the_biology_is_fitted_to_the_ages_of_the_stock():
    albacore = assessment.load("albacore")
    stock, notes = onto(albacore, read("age,M\n2,0.5\n3+,0.4").settings)
    assert stock.biology.mortality_at_age().tolist() == [0.3, 0.3, 0.5] + [0.4] * 13
    assert stock.biology.length_weight == albacore.biology.length_weight
    assert "younger fish keep" in notes
    changes, _, problems = biology_changes(albacore.as_dict(), read("age,weight\n2,5\n3,9").settings)
    assert changes == {}
    assert "Start it at age 0" in str(problems[0])
