from hypothesis import given, settings
from hypothesis import strategies as st

from assessment.errors import InputError
from assessment.io import load_stock, read_stock_zip, read_table, stock_zip
from assessment.stock import Table, build_stock

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=150)
PIECES = ["year", "1990", "1991", "1,234", "2.5", "NA", "a", "é", "\x00", *",,;\t\n\n \"'*-#e"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=30).map("".join)
NAMES = st.text("aAé1 ,;|\"'=+-@#", min_size=1, max_size=6).filter(str.strip) | st.just("year")
CATCHES = st.floats(0, 1e30) | st.just(1.234) | st.just(850.0)
ZIP = stock_zip(load_stock("albacore"))


@QUICK
@given(st.binary(max_size=100) | TEXTS.map(str.encode) | TEXTS.map(lambda t: f"year,a\n1,{t}".encode()))
def test_any_bytes_give_a_table_or_a_message(content):
    try:
        assert read_table(content, "t.csv").columns
    except InputError as error:
        assert all(problem.where.startswith("t.csv") and problem.fix for problem in error.problems)


@QUICK
@given(st.integers(0, len(ZIP) - 1), st.binary(max_size=4))
def test_a_damaged_zip_gives_the_stock_or_a_message(position, damage):
    try:
        stock = read_stock_zip(ZIP[:position] + damage + ZIP[position + len(damage) :], "stock.zip")
    except InputError as error:
        assert all(problem.where for problem in error.problems)
    else:
        assert stock_zip(stock) == ZIP


@QUICK
@given(st.dictionaries(NAMES, st.tuples(CATCHES, CATCHES), min_size=1, max_size=4))
def test_any_names_and_numbers_survive_a_round_trip(columns):
    table = Table(rows=(1990, 1991), columns=columns)
    stock = build_stock(
        {"data": {"catch": table}, "fleets": {name: {} for name in columns}, "trajectories": columns}
    )
    assert read_stock_zip(stock_zip(stock), "stock.zip").model_dump_json() == stock.model_dump_json()
