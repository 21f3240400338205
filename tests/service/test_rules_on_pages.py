"""The tab of harvest rules, in the requests that a browser sends."""

import assessment
from assessment.service.storage import analyses
from tests.hosting.visitor import click, setting

RATIO = "rules.Index ratio"


def opened(visitor):
    stock = assessment.load("albacore", {"model.type": "fox", "risk.bootstraps": 100, "risk.seed": 5})
    visitor.open(
        "/trajectories", analyses.save(analyses.Analysis(stock).viewed(tac="rules", trajectory="Index ratio"))
    )


def test_the_examples_become_the_stocks_own_only_when_one_is_edited(visitor):
    opened(visitor)
    visitor.send(setting("evaluation.objectives.pgk", "70", typed=True))
    assert analyses.load(visitor.analysis).stock.rules == {}
    visitor.send(setting(f"{RATIO}.gain", "0.5", typed=True))
    rules = analyses.load(visitor.analysis).stock.rules
    assert len(rules) == 3 and rules["Index ratio"].gain == 0.5
    assert "taiwan_glm" in visitor.text("rule-words")


def test_a_tuning_that_an_edit_overtakes_is_not_applied(visitor):
    opened(visitor)
    visitor.send(click("tune"))
    assert visitor.text("tune") == "Tuning…"
    visitor.send(setting(f"{RATIO}.interval", "1", typed=True))
    rule = analyses.load(visitor.analysis).stock.rules["Index ratio"]
    assert (rule.interval, rule.gain) == (1, 0.8)
    assert "Your edit was kept" in visitor.text("message")
