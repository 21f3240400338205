"""Rules to start from."""

from typing import Any

import numpy as np

from assessment import limits
from assessment.analysis.closed_loop.procedures import data_problems, last_positions
from assessment.analysis.trajectories import named_paths
from assessment.models import family_of
from assessment.models.observations import observe
from assessment.stock import Stock, change_stock
from assessment.stock.management import Rule

ICCAT_STYLE = "In the style of ICCAT"
"""After the summaries of its rule for the northern albacore, and not its legal text."""

_CAPS = {"interval": 3, "most_increase": 0.25, "most_decrease": 0.2}
_EXAMPLES = (ICCAT_STYLE, "Index ratio", "Index slope")
_REFERENCE_YEARS = 3


def presets(stock: Stock) -> dict[str, dict[str, Any]]:
    """Those that the stock's data can serve, by name."""
    stick = {"f": 0.8, "trigger": 1.0, "limit": 0.4}
    rules: dict[str, dict[str, Any]] = {}
    observations = observe(stock)
    if observations.indices:
        last = int(np.max(observations.years[last_positions(observations)]))
        years = [max(last - _REFERENCE_YEARS + 1, int(observations.years[0])), last]
        rules = {
            ICCAT_STYLE: {
                "sees": "assessment",
                **stick,
                "lowest_f": 0.1,
                **_CAPS,
                "caps_below_trigger": False,
            },
            "Index ratio": {"kind": "index-ratio", "years": years, "gain": 0.8, "interval": 3},
            "Index slope": {"kind": "index-slope", "window": 5, "gain": 3.0, "interval": 3},
            "Index target": {"kind": "index-target", "years": years, **_CAPS},
        }
    rules["Hockey stick"] = {**stick, "interval": 3, "error": 0.2, "lag": 1}
    rules[family_of(stock).symbols.fill("Constant {F}")] = {"f": 1.0}
    return {
        name: values
        for name, values in rules.items()
        if not ((rule := Rule.model_validate(values)).reads_data and data_problems(name, rule, stock))
    }


def with_example_rules(stock: Stock) -> Stock:
    """A stock that has no rule gets a few to compare, as far as it has room for them."""
    if stock.rules:
        return stock
    offered = {name: rule for name, rule in presets(stock).items() if name not in named_paths(stock)}
    names = [name for name in _EXAMPLES if name in offered] or list(offered)
    room = max(limits.TRAJECTORIES.value - max(len(stock.trajectories), 1), 0)
    return change_stock(stock, {"rules": {name: offered[name] for name in names[:room]}})
