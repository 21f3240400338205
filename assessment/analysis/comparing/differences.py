"""Everything in which two analyses differ, in the order in which a bridge takes it."""

from dataclasses import dataclass

from assessment.analysis.comparing.data_changes import TableDifferences
from assessment.analysis.comparing.facts import CATCH, INDEX, Change, Difference, Key, Series
from assessment.analysis.comparing.kinship import are_related, is_relabelled
from assessment.analysis.comparing.setting_changes import setting_changes
from assessment.analysis.comparing.units import restated, unit_factor
from assessment.stock import Stock

_SECTION_OF = {CATCH: "fleets", INDEX: "indices"}


@dataclass(frozen=True)
class Differences:
    old: Stock
    new: Stock
    restated: Stock
    """The old stock under the new one's unit, from which `changes` lead to the new one."""
    unit: Difference | None
    changes: list[Change]
    relabelled: bool
    """Whether the unit changed though the catch kept its numbers."""
    related: bool

    @property
    def all(self) -> list[Difference]:
        return [*([self.unit] if self.unit else []), *(change.difference for change in self.changes)]


def differences_between(old: Stock, new: Stock) -> Differences:
    factor = unit_factor(old.unit, new.unit)
    relabelled = old.unit != new.unit and is_relabelled(old, new, factor)
    start = restated(old, new.unit, 1.0 if relabelled else factor)
    changes = _with_their_settings(_table_changes(start, new), setting_changes(start, new))
    # The seed comes first, so that every later step meets the same random numbers.
    changes.sort(
        key=lambda change: (change.difference.kind != "sampling", change.difference.kind == "description")
    )
    return Differences(
        old=old,
        new=new,
        restated=start,
        unit=_unit_difference(old, new, relabelled),
        changes=changes,
        relabelled=relabelled,
        related=are_related(start, new),
    )


def _table_changes(old: Stock, new: Stock) -> list[Change]:
    """Most edits leave the tables alone, and large ones are slow to take apart."""
    if (old.data, old.fleet_names, old.index_names) == (new.data, new.fleet_names, new.index_names):
        return []
    return list(TableDifferences(old, new).changes())


def _unit_difference(old: Stock, new: Stock, relabelled: bool) -> Difference | None:
    if old.unit == new.unit:
        return None
    was = f"Was {old.unit}; now {new.unit}."
    if relabelled:
        return Difference("unit", "data", "Unit of catch", f"{was} The catches were not converted.")
    return Difference("unit", "unit", "Unit of catch", f"{was} Every amount here is in {new.unit}.")


def _with_their_settings(of_data: list[Change], of_settings: list[Change]) -> list[Change]:
    """A fleet or an index that comes or goes takes its own settings along."""
    others = list(of_settings)
    changes = []
    for difference, facts in of_data:
        entries = {
            (_SECTION_OF[fact.table], fact.name)
            for fact in facts
            if isinstance(fact, Series) and fact.table in _SECTION_OF
        }
        own = [
            change
            for change in others
            if any(isinstance(fact, Key) and fact.path[:2] in entries for fact in change.facts)
        ]
        others = [change for change in others if change not in own]
        changes.append(Change(difference, facts | {k: v for change in own for k, v in change.facts.items()}))
    return changes + others
