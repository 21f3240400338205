import pytest

from assessment.errors import InputError
from assessment.io import bundled_names, load_stock, read_stock_zip, stock_zip, write_stock
from assessment.io.archive import zip_bytes
from tests.reference.public import PUBLIC

SHARED = PUBLIC.parent
TOML = '[data]\ncatch = "catch.csv"\nindex = "index.csv"\n[model]\nindices = ["long_line"]\n'
FILES = {
    "stock.toml": TOML.encode(),
    "catch.csv": b"year,a\n1990,1\n1991,2\n",
    "index.csv": b"year,long_line\n1990,3\n",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "stock").mkdir()
    for name, content in FILES.items():
        (tmp_path / "stock" / name).write_bytes(content)
    return tmp_path / "stock"


def places(source, changes=None):
    with pytest.raises(InputError) as caught:
        load_stock(source, changes)
    return {problem.where for problem in caught.value.problems}


@pytest.mark.parametrize("prefix", ["", "my stock/"])
def test_a_folder_its_stock_file_and_its_zip_are_one_stock(folder, prefix):
    archive = folder.with_suffix(".zip")
    archive.write_bytes(zip_bytes({prefix + name: content for name, content in FILES.items()}))
    assert load_stock(archive) == load_stock(folder) == load_stock(folder / "stock.toml")


def test_a_stock_on_disk_wins_over_a_bundled_name(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    assert bundled_names()[0] == "albacore"
    assert "albacore" in load_stock("albacore").name
    folder.rename("albacore")
    assert load_stock("albacore").fleet_names == ("a",)


def test_a_stock_saved_on_windows_equals_the_clean_one(folder):
    clean = load_stock(folder)
    (folder / "stock.toml").write_bytes(TOML.replace("\n", "\r\n").encode("utf-16"))
    (folder / "index.csv").unlink()
    (folder / "Index.CSV").write_text("YEAR;Long Line\n1990;3\n")
    assert load_stock(folder) == clean


def test_changes_can_name_another_table_and_notes_are_kept(folder):
    (folder / "other.csv").write_text("year,b\n1990,5*\n")
    notes = []
    assert load_stock(folder, {"data.catch": "other.csv"}, notes).data.catch.columns == {"b": (5,)}
    assert notes == ["other.csv, row 2 (1990), column 'b': Read '5*' as 5."]


def test_problems_of_all_files_come_at_once(folder):
    (folder / "catch.csv").write_text("year,a\n1991,-2\n1990,x\n")
    (folder / "index.csv").write_text("year,long_line\n\n1990,0\n")
    assert places(folder, {"model.stepness": 0.7}) == {
        "catch.csv, row 2 (1991), column 'a'",
        "catch.csv, row 3 (1990), column 'a'",
        "index.csv, row 3 (1990), column 'long_line'",
        "stock.toml, model.stepness",
    }


def test_a_missing_file_is_one_problem(folder):
    assert places(folder, {"data.index": "indx.csv"}) == {"indx.csv"}


def test_a_syntax_error_names_the_line(folder):
    (folder / "stock.toml").write_text("format = 1\nname = albacore\n")
    assert places(folder) == {"stock.toml, line 2"}


def test_paths_stay_inside_the_folder(folder):
    outside = folder.parent / "outside.csv"
    outside.write_bytes(FILES["catch.csv"])
    (folder / "link.csv").symlink_to(outside)
    for name in ("../outside.csv", "..\\outside.csv", str(outside), "link.csv"):
        with pytest.raises(InputError, match="leads outside"):
            load_stock(folder, {"data.catch": name})


def test_a_zip_is_refused_past_the_unpacked_limit(monkeypatch):
    monkeypatch.setenv("GERMON_MAX_UNPACKED_MB", "1")
    with pytest.raises(InputError, match="limit of 1 MB unpacked"):
        read_stock_zip(zip_bytes(FILES | {"large.csv": bytes(2_000_000)}), "stock.zip")


@pytest.mark.parametrize("name", bundled_names())
def test_bundled_stocks_survive_being_written(name, tmp_path):
    stock = load_stock(name)
    write_stock(stock, tmp_path / "copy")
    assert load_stock(tmp_path / "copy").model_dump_json() == stock.model_dump_json()


@pytest.mark.skipif(not SHARED.is_dir(), reason="the example stocks are not beside this checkout")
def test_the_example_stocks_open_and_survive_a_zip():
    stocks = [
        load_stock(file) for part in ("stocks", "public") for file in SHARED.glob(f"{part}/*/stock.toml")
    ]
    assert stocks
    assert [read_stock_zip(stock_zip(stock), "stock.zip") for stock in stocks] == stocks
