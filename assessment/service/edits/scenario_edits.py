"""Edits that add, rename and remove harvest rules, and that make trajectories from other results."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from assessment.analysis.advice import Finding, path_towards
from assessment.analysis.closed_loop.presets import presets, with_example_rules
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.trajectories import named_paths, projection_years, rounded, stretched
from assessment.errors import InputError, Problem
from assessment.models.observations import observe
from assessment.service.edits import editing, trajectory_edits
from assessment.service.edits.settings import typed_numbers
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted
from assessment.stock.management import Rule


def chosen_rule(analysis: Analysis) -> str | None:
    rules = list(analysis.stock.rules)
    return name if (name := trajectory_edits.highlighted(analysis)) in rules else next(iter(rules), None)


def with_examples(analysis: Analysis) -> Analysis:
    """A stock with no rules is shown a few. They become its own when one of them is edited."""
    stock = with_example_rules(analysis.stock)
    return analysis if stock is analysis.stock else replace(analysis, stock=stock)


def add_rule(analysis: Analysis, preset: str) -> Analysis:
    """If a rule of that name is still as the preset has it, it is only chosen."""
    if not (values := presets(analysis.stock).get(preset)):
        raise InputError(Problem("", "The stock's data cannot serve that rule.", "Choose another."))
    if analysis.stock.rules.get(preset) == Rule.model_validate(values):
        return analysis.viewed(trajectory=preset)
    name = trajectory_edits.free_name(analysis, preset)
    return editing.with_settings(analysis, {dotted("rules", name): values}).viewed(trajectory=name)


def remove_rule(analysis: Analysis, name: str) -> Analysis:
    return editing.with_settings(
        analysis, dict.fromkeys(dotted(part, name) for part in ("rules", "allocations"))
    )


def rename_rule(analysis: Analysis, old: str, new: str) -> Analysis:
    if (new := new.strip()) != old and new in scenarios_of(analysis.stock):
        raise InputError(Problem("", f"Another scenario is called '{new}'.", "Choose a name of its own."))
    values = analysis.stock.as_dict()
    changes = {
        part: {new if name == old else name: entry for name, entry in values[part].items()}
        for part in ("rules", "allocations")
    }
    return editing.with_settings(analysis, changes).viewed(trajectory=new)


def from_finding(analysis: Analysis, finding: Finding) -> Analysis:
    """The finder's answer as a trajectory, with the horizon long enough to show its target year."""
    assert finding.tac is not None
    years = max(len(finding.path), len(projection_years(analysis.stock)))
    longer = editing.with_settings(analysis, {"risk.horizon": years})
    return trajectory_edits.with_new(
        longer, f"TAC {finding.tac:.10g}", path_towards(analysis.stock, finding.tac, years)
    )


def from_matrix_row(analysis: Analysis, tac: float) -> Analysis:
    """A row of the strategy matrix as a trajectory: the years already agreed, then one TAC."""
    path = stretched([*analysis.stock.advice.fixed, tac], len(projection_years(analysis.stock)))
    return trajectory_edits.with_new(analysis, f"TAC {tac:.10g}", path)


def from_past_catch(analysis: Analysis, year: int, typed: str) -> Analysis:
    """A year's catches, changed by one percentage or by one for each fleet, held from now on."""
    seen, percents = observe(analysis.stock), typed_numbers(typed.replace("%", "").strip() or "0", "Change")
    if year not in seen.years or len(percents) not in (1, len(seen.fleets)) or min(percents) < -100:
        fix = f"Give one percentage of -100 or more, or one for each of: {', '.join(seen.fleets)}."
        raise InputError(Problem("Change", "This does not fit the fleets and their years.", fix))
    catches = [
        rounded(catch, 6) for catch in seen.catch[year - seen.years[0]] * (1 + np.array(percents) / 100)
    ]
    name = f"As {year}"
    if any(percents):
        name = f"As {year} {percents[0]:+g}%" if len(percents) == 1 else f"As {year} changed"
    added = trajectory_edits.with_new(analysis, name, (rounded(sum(catches), 7),))
    return _allocated(added, seen.fleets, catches) if len(catches) > 1 and any(catches) else added


def _allocated(analysis: Analysis, fleets: Sequence[str], catches: Sequence[float]) -> Analysis:
    name = list(named_paths(analysis.stock))[-1]
    return editing.with_settings(
        analysis, {dotted("allocations", name): dict(zip(fleets, catches, strict=True))}
    )
