import pytest

from assessment.errors import InputError
from assessment.io import stock_zip
from assessment.service.edits import comparison_edits
from assessment.service.storage import analyses
from assessment.service.storage.store import get_store


@pytest.fixture
def last_year():
    return analyses.default().changed({"name": "Last year", "model.last_year": 1988})


def test_a_link_or_a_zip_gives_the_old_analysis(last_year):
    link = f" http://127.0.0.1/germon/data?a={analyses.save(last_year)}#top "
    by_link = comparison_edits.against_link(analyses.default(), link)
    by_zip = comparison_edits.against_zip(analyses.default(), stock_zip(last_year.stock), "old.zip", [])
    for chosen in (by_link, by_zip):
        assert comparison_edits.old_analysis(analyses.load(analyses.save(chosen))).stock == last_year.stock


@pytest.mark.parametrize(
    ("link", "refusal"), [("albacore?", "not the link"), (f"/?a={32 * '0'}", "no analysis")]
)
def test_a_link_that_leads_nowhere_is_refused(link, refusal):
    with pytest.raises(InputError, match=refusal):
        comparison_edits.against_link(analyses.default(), link)


def test_swapping_twice_changes_nothing(last_year):
    chosen = comparison_edits.against(analyses.default(), analyses.save(last_year))
    once = comparison_edits.swapped(chosen)
    assert (once.stock, comparison_edits.old_analysis(once).stock) == (last_year.stock, chosen.stock)
    twice = comparison_edits.swapped(once)
    assert (twice.stock, comparison_edits.old_analysis(twice).stock) == (chosen.stock, last_year.stock)


def test_saving_a_comparison_keeps_its_old_analysis(last_year, monkeypatch):
    kept = []
    monkeypatch.setattr(get_store(), "keep_analysis", kept.append)
    analyses.keep(comparison_edits.against(analyses.default(), old_id := analyses.save(last_year)))
    assert old_id in kept
