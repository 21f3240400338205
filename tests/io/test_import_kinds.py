"""Other headings, languages and layouts for each way in which a table misleads. The numbers are invented."""

import numpy as np
import pytest

from assessment.io import workbook_bytes
from assessment.io.archive import zip_bytes
from assessment.io.importing import Options, read_files
from assessment.stock.stock import KILOGRAMS
from tests.reference import formats
from tests.reference.formats import table

YEARS = np.arange(1995, 2011)
A = np.array([412, 530, 688, 745, 921, 1103, 1257, 1188, 1340, 1096, 987, 873, 802, 655, 691, 604])
B = np.array([151, 133, 240, 312, 287, 455, 398, 521, 476, 502, 361, 395, 274, 301, 218, 247])
INDEX = np.array(
    [4.12, 4.31, 3.77, 3.92, 3.35, 3.41, 2.72, 2.55, 2.01, 2.13, 1.66, 1.81, 1.52, 1.74, 1.69, 1.97]
)
OTHER = np.array(
    [61.2, 55.9, 58.4, 49.7, 52.3, 41.8, 44.5, 33.6, 35.2, 26.9, 28.8, 22.4, 26.1, 23.3, 27.9, 25.6]
)
WHOLE = A + B
INDEX_FILE = {"cpue.csv": table("Year,Trawl survey", zip(YEARS, INDEX, strict=True))}


def wide(header, *columns, delimiter=","):
    return table(header, zip(*columns, strict=True), delimiter)


def one(header, *columns):
    return {"stock.csv": wide(header, *columns)}


def catch(header, *columns):
    return {"catch.csv": wide(f"Year,{header}", YEARS, *columns)} | INDEX_FILE


def long(header, *series):
    """Each series is its labels, then its columns."""
    return table(header, ((y, *s[0], *(c[at] for c in s[1:])) for s in series for at, y in enumerate(YEARS)))


def across(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


SPLIT = [f"{year}-{year + 1}" for year in YEARS]
READ = {
    "a total first, unnamed": catch("Razem,Włok,Sieci", WHOLE, A, B),
    "a rounded total": catch("a,b,c", A - 0.4, B + 0.4, WHOLE),
    "subtotals": catch("a1,a2,a,b,all", A - 100 - B // 9, 100 + B // 9, A, B, WHOLE),
    "a total in another file": catch("a,b", A, B) | {"landings.csv": wide("Year,FAO", YEARS, WHOLE)},
    "fleets for the last years only": catch("Total,a,b", WHOLE, [None] * 8 + [*A[8:]], [None] * 8 + [*B[8:]]),
    "a total in kg": catch("Catch (t),Catch (kg)", WHOLE, 1000 * WHOLE),
    "a fleet in kg": catch("Trawl (t),Line (kg)", A, 1000 * B),
    "a share": catch("a,b,part", A, B, np.round(100 * A / WHOLE, 1)),
    "French discards": one("Année,Débarquements,Rejets,Captures,CPUE", YEARS, A, B, WHOLE, INDEX),
    "landings and discards": one("Year,Landings,Discards,CPUE", YEARS, A, B, INDEX),
    "an unknown part": one("Year,Landings,Utkast,Catch,CPUE", YEARS, A, B, WHOLE, INDEX),
    "a Spanish quota": one("Año,Captura,Cuota de captura,CPUE", YEARS, WHOLE, WHOLE + 90, INDEX),
    "thousands of fish": one("Year,Catch_t,Catch (000s),CPUE", YEARS, WHOLE, WHOLE // 3, INDEX),
    "a row of units": {
        "s.csv": b"Year,Catch,Landed,CPUE\n,t,number,kg/h\n" + wide("x", YEARS, WHOLE, WHOLE * 7, INDEX)[2:]
    },
    "places": catch("Harvest Bay,Lower Hook River", A, B),
    "a place that starts like a role": catch("Effort Cove,Index Point", A, B),
    "numbers run together": one("Year,CatchKg,CatchNo,CPUE", YEARS, WHOLE * 1000, WHOLE * 230, INDEX),
    "remarks after the times": one("obsC,timeC,obsI,timeI,note", WHOLE, YEARS, INDEX, YEARS, ["ok"] * 16),
    "the years of an empty index": one(
        "year,catch,cpue,year.index2,index2", YEARS, WHOLE, INDEX, YEARS + 0.5, [None] * 16
    ),
    "names after the years across": {
        "s.csv": across([*YEARS, "Year"], [*WHOLE, "Catch"], [*INDEX, "CPUE"], [*[0.25] * 16, "CV"])
    },
    "one nameless row across": {"catch.csv": across(YEARS, WHOLE)} | INDEX_FILE,
    "all the times first": one("timeC,timeI,obsC,obsI", YEARS, YEARS[::-1], WHOLE, INDEX[::-1]),
    "areas by number": {"catch.csv": long("Year,Area,Catch", ([27], A), ([34], B))} | INDEX_FILE,
    "upper and lower fleets": catch("Upper,Lower", A, B),
    "an index in the catch file": {"catch.csv": wide("Year,Trawl,Line,Trawl CPUE", YEARS, A, B, INDEX)},
    "a catch in the index file": {"cpue.csv": wide("Year,Total landings,Longline", YEARS, WHOLE, INDEX)},
    "effort in the catch file": catch("Trawl,Line,Trawl effort", A, B, 3 * A + B),
    "the catch's CV": one("Year,Catch,Catch CV,CPUE", YEARS, WHOLE, [0.1] * 16, INDEX),
    "percentiles": {
        "index.csv": wide("Year,2.5%,50%,97.5%", YEARS, INDEX * 0.7, INDEX, INDEX * 1.3),
        "catch.csv": wide("Year,all", YEARS, WHOLE),
    },
    "raw and GLM": one("Year,Catch,CPUE raw,CPUE GLM", YEARS, WHOLE, OTHER, INDEX),
    "standardised alone": one("Year,Catch,std_cpue", YEARS, WHOLE, INDEX),
    "codes in a long table": {
        "catch.csv": long(
            "Yr,Gear,GearNo,Lustrum,Qty", (["LL", 14], YEARS // 5 * 5, A), (["PS", 31], YEARS // 5 * 5, B)
        )
    }
    | INDEX_FILE,
    "numbers in a long table": {
        "catch.csv": long("Yr,Gear,Tonnes,Number", (["LL"], A, A * 41), (["PS"], B, B * 99))
    }
    | INDEX_FILE,
    "units in a long table": {
        "catch.csv": long("Yr,Gear,Unit,Value", (["LL", "t"], WHOLE), (["LL", "Number"], A * 41))
    }
    | INDEX_FILE,
    "a quota in a long table": {
        "s.csv": long("Year,Variable,Value", (["Landings"], WHOLE), (["TAC"], WHOLE + 50), (["CPUE"], INDEX))
    },
    "pandas' second year": one("Year,CPUE,Year.1,Catch", YEARS[::-1], INDEX[::-1], YEARS, WHOLE),
    "a year after its index": one("Year,Catch,CPUE,CPUE year", YEARS, WHOLE, INDEX[::-1], YEARS[::-1]),
    "an unnamed year, last": one("Catch,CPUE,Saison de pêche", WHOLE, INDEX, YEARS),
    "row numbers called X": one("X,fishyr,catch,cpue", range(1, 17), YEARS, WHOLE, INDEX),
    "years as row names": {"s.txt": wide("catch,cpue", YEARS, WHOLE, INDEX, delimiter=" ")},
    "row names with tabs": {
        "s.txt": wide("yr,catch,cpue", range(3, 19), YEARS, WHOLE, INDEX, delimiter="\t")
    },
    "split years in full": one("Season,Catch,CPUE", SPLIT, WHOLE, INDEX),
    "split years across": {"s.csv": across(["", *SPLIT], ["Catch", *WHOLE], ["CPUE", *INDEX])},
    "fleets across": {
        "catch.csv": across(
            ["Fleet", *(f"X{y}" for y in YEARS), "Total"], ["a", *A, 1], ["b", *B, 2], ["Total", *WHOLE]
        )
    }
    | INDEX_FILE,
    "openMSE": {
        "s.csv": across(
            ["Name", "Porgy"],
            ["Year", *YEARS],
            ["Catch", *WHOLE],
            ["CV Catch", *[0.1] * 16],
            ["Abundance index", *INDEX],
            ["CV Abundance index", *[0.2] * 16],
            ["Mean length", *OTHER],
            ["M", 0.2],
            ["Units", "tonnes"],
            ["CAA 2010", 1, 5, 9],
        )
    },
    "FishStat": {
        "capture.csv": across(
            [
                "Country (Name)",
                "ASFIS species (Name)",
                "FAO major fishing area (Code)",
                "Unit (Name)",
                *(c for y in YEARS for c in (f"[{y}]", "S")),
            ],
            ["Northland", "Porgy", 27, "Tonnes - live weight", *(c for v in A for c in (v, "E"))],
            ["Southland", "Porgy", 27, "Tonnes - live weight", *(c for v in B for c in (f"{v} E", ""))],
        )
    }
    | INDEX_FILE,
}

ASKED = {
    "a total with a fleet missing": (catch("Total,a", WHOLE, A), {"choices": {"Total": "total"}}),
    "a part": (
        one("Year,Catch,Catch by Spain,CPUE", YEARS, WHOLE, B, INDEX),
        {"choices": {"Catch by Spain": "ignore"}},
    ),
    "landings within the catch": (
        one("Year,Landings,Catch,CPUE", YEARS, A, WHOLE, INDEX),
        {"choices": {"Landings": "ignore"}},
    ),
    "a total with a slip": (
        catch("a,b,c", A, B, WHOLE + 100 * (YEARS == 2001)),
        {"choices": {"c": "ignore"}},
    ),
    "a quota by another name": (
        catch("a,b,Plafond", A, B, np.repeat([1200, 1900, 1600, 1100], 4)),
        {"choices": {"Plafond": "ignore"}},
    ),
    "a count by another name": (catch("a,b,Stk", A, B, WHOLE * 310 + A), {"choices": {"Stk": "ignore"}}),
    "a fleet in numbers": (
        catch("Trawl (t),Anglers (number)", A, B * 500),
        {"mean_weights": {"Anglers (number)": 2}},
    ),
    "a catch in numbers": (
        one("Year,Catch (thousands of fish),CPUE", YEARS, WHOLE / 4, INDEX),
        {"mean_weights": {"Catch (thousands of fish)": 4}},
    ),
    "a year that may be the index's": (
        one("Year,Catch,Cohort,CPUE", YEARS, WHOLE, YEARS - 2, INDEX),
        {"choices": {"Cohort": "ignore"}},
    ),
    "an index or its SD": (
        one("Year,Catch,CPUE,CPUE std", YEARS, WHOLE, INDEX, OTHER / 15),
        {"choices": {"CPUE std": "ignore"}},
    ),
    "a gear in numbers beside one in tonnes": (
        one("Year,Line (number of fish),Seine (t),CPUE", YEARS, A * 20, B, INDEX),
        {"mean_weights": {"Line (number of fish)": 50}},
    ),
    "a total without its fleets' unit": (
        one("Year,Line (kt),Seine (kt),Total,CPUE", YEARS, A / 1000, B / 2000, WHOLE / 1000, INDEX),
        {"choices": {"Total": "total"}},
    ),
    "two versions": (
        catch("Catch 2010 run,Catch 2011 run", WHOLE, WHOLE + B // 2),
        {"choices": {"Catch 2011 run": "ignore"}},
    ),
    "two species": (
        one("Year,Bigeye catch,Yellowfin catch,CPUE", YEARS, WHOLE, B, INDEX),
        {"choices": {"Yellowfin catch": "ignore"}},
    ),
    "logs": (
        one("Year,Catch,log CPUE,Survey", YEARS, WHOLE, np.log(OTHER).round(2), INDEX),
        {"choices": {"log CPUE": "ignore"}},
    ),
    "vessels": (catch("Trawl,Line,Vessels", A, B, B // 9), {"choices": {"Vessels": "effort"}}),
    "species": (
        {"s.csv": long("Year,Especie,Captura,CPUE", (["merluza"], A, OTHER), (["pargo"], WHOLE, INDEX))},
        {"pick": "Pargo"},
    ),
    "stocks by another name": (
        {"s.csv": long("Year,Einheit,Catch,CPUE", (["p"], WHOLE, INDEX), (["q"], A, OTHER))},
        {"pick": "p"},
    ),
    "stocks by number": (
        {"s.csv": long("Year,stock_id,Catch,CPUE", ([1], A, OTHER), ([2], WHOLE, INDEX))},
        {"pick": "2"},
    ),
    "a sheet for each stock": (
        {
            "s.xlsx": workbook_bytes(
                {
                    name: [["Year", "Catch", "CPUE"], *np.c_[YEARS, c, i].tolist()]
                    for name, c, i in (("Cod", A, OTHER), ("Ling", WHOLE, INDEX))
                }
            )
        },
        {"pick": "ling"},
    ),
    "a mistyped label": (
        {
            "s.csv": long("Year,Type,Value", (["Catch"], WHOLE), (["Survey"], INDEX)).replace(
                b"2003,Survey", b"2003,Suvrey"
            )
        },
        {"labels": {"Suvrey": "Survey"}},
    ),
}


def assert_is_right(stock):
    fleets, index = stock.data.catch, stock.data.index
    assert fleets.rows == tuple(YEARS)
    np.testing.assert_allclose(
        np.nansum(fleets.values(stock.fleet_names, YEARS), axis=1) * KILOGRAMS[stock.unit], 1000 * WHOLE
    )
    np.testing.assert_allclose(index.values(stock.index_names, YEARS), INDEX[:, None])
    assert len(stock.index_names) == 1


@pytest.mark.parametrize("kind", READ)
def test_evidence_settles_it(kind):
    assert_is_right(read_files(READ[kind]).accepted())


@pytest.mark.parametrize("kind", ASKED)
def test_a_doubt_is_asked_and_its_answer_settles_it(kind):
    files, answers = ASKED[kind]
    draft = read_files(files)
    assert draft.stock is None and len(draft.open_questions) == 1 and not draft.problems
    assert_is_right(read_files(files, Options(**answers)).accepted())


def test_an_answer_about_one_column_leaves_the_others_their_roles():
    files = ASKED["a total without its fleets' unit"][0]
    assert read_files(files, Options({"Total": "catch"})).total_catch == pytest.approx(
        (WHOLE + A + B / 2).sum() / 1000
    )


def test_each_answer_has_the_total_that_it_gives():
    (question,) = read_files(ASKED["a total with a fleet missing"][0]).questions
    totals = {answer.value: answer.total_catch for answer in question.answers}
    assert totals == {"ignore": A.sum(), "catch": A.sum() + WHOLE.sum(), "total": WHOLE.sum()}


@pytest.mark.parametrize(
    ("heading", "value"), [("CV (%)", 25), ("cv", 25), ("PSE", 25), ("CV%", 25), ("CV", 0.25)]
)
def test_a_cv_in_per_cent(heading, value):
    files = one(
        f"Year,Catch,CPUE,lower,upper,{heading}", YEARS, WHOLE, INDEX, INDEX / 2, INDEX * 2, [value] * 16
    )
    assert read_files(files).accepted().data.index_cv.columns == {"CPUE": (0.25,) * 16}


def test_a_synthesis_folder_gives_its_data_file_alone():
    model = {"starter.ss": b"#V3.30\n#C run 4\nling.dat # data\nling.ctl\n", "ling.dat": formats.SYNTHESIS}
    model |= {"ling.ctl": b"#V3.30\n0\n1\n1\n", "data.ss_new": formats.SYNTHESIS, "ss3.exe": b"MZ\x00\x01"}
    answers = Options(mean_weights={"anglers": 2})
    alone = read_files({"ling.dat": formats.SYNTHESIS}, answers).accepted()
    assert (
        read_files({"run.zip": zip_bytes({f"run/{n}": c for n, c in model.items()})}, answers).stock.data
        == alone.data
    )
    assert alone.data.catch.columns["anglers"][4] == 154


@pytest.mark.parametrize(
    ("name", "content", "named"),
    [
        ("cn.dat", b"Dab catch numbers\n1 2\n1993 1995\n1 3\n1\n5 4 3\n6 5 2\n7 3 1\n", "Lowestoft"),
        ("stock.RData", b"\x1f\x8b\x08\x00", "R data file"),
        ("s.csv", across(YEARS, WHOLE, INDEX), "have no names"),
        ("report.pdf", b"%PDF-1.7\n", "PDF"),
        ("inp.json", b'{"obsC": [1, 2]}', "JSON"),
        ("control.ss", b"#V3.30\n0\n1\n1\n", "not its data file"),
    ],
)
def test_a_format_that_is_not_read_is_named_in_one_message(name, content, named):
    (problem,) = read_files({name: content}).problems
    assert problem.where.startswith(name) and named in problem.what
