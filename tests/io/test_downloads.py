import pytest

from assessment.io import csv_bytes, safe_file_name


def test_text_is_escaped_and_numbers_are_not():
    content = csv_bytes(["=cmd()", "+x", "a;=b"], [["-x", -1.5, None], ["@x", 2.0, float("nan")]])
    assert content == b"'=cmd(),'+x,a;'=b\n'-x,-1.5,\n'@x,2,\n"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Thon à Sète", "Thon-a-Sete"),
        ("../a/b", "a-b"),
        ("", "stock"),
        ("NUL", "_NUL"),
        ("Минтай, 2024", "Минтай-2024"),
        ("ビンナガ/南", "ビンナガ-南"),
        ("a\u202eb", "a-b"),
        ("鮪" * 90, "鮪" * 60),
    ],
)
def test_safe_file_names(text, name):
    assert safe_file_name(text) == name
