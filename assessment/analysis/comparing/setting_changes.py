"""How the settings of two stocks differ, by their labels."""

from collections.abc import Iterator, Mapping
from typing import Any

from assessment.analysis.comparing.facts import Change, Difference, Key, Kind, Path, settings_of
from assessment.analysis.comparing.wording import label_of, number, quoted_names, value_in_words, year_spans
from assessment.analysis.simulation import methods_of
from assessment.analysis.trajectories import projection_years, stretched
from assessment.models import family_of
from assessment.models.family import DATA_SETTINGS
from assessment.stock import Stock, dotted
from assessment.stock.fields import as_list

_NAMED_ENTRIES = ("trajectories", "rules", "allocations", "sensitivity")
"""Sections of scenarios and cases. Each is one difference, which names the entries that changed."""
_MOST_PATHS_SPELLED_OUT = 4
_SAMPLING = (("risk", "seed"), ("risk", "bootstraps"), ("model", "chains"), ("model", "chain_steps"))
_IN_ORDER: tuple[Path, ...] = (
    *(("model", key) for key in DATA_SETTINGS),
    ("model", "type"),
    *((section,) for section in ("biology", "fleets", "indices", "model", "risk", "trajectories", "advice")),
)


def setting_changes(old: Stock, new: Stock) -> list[Change]:
    """In the order of a bridge: what trims the data, the model, its assumptions, the projections, the target."""
    changes = [
        Change(_described(old, new, path, before, after), {Key(path): after})
        for path, before, after in _differing(settings_of(old), settings_of(new), ())
    ]
    return sorted(changes, key=_place)


def _place(change: Change) -> int:
    (key,) = change.facts
    assert isinstance(key, Key)
    places = (place for place, start in enumerate(_IN_ORDER) if key.path[: len(start)] == start)
    return next(places, len(_IN_ORDER))


def _differing(before: Any, after: Any, path: Path) -> Iterator[tuple[Path, Any, Any]]:
    if len(path) == 2 and path[0] in ("fleets", "indices"):
        before, after = before or {}, after or {}
    if before == after:
        return
    if isinstance(before, Mapping) and isinstance(after, Mapping) and not _is_one_choice(path, before, after):
        for key in {**before, **after}:
            yield from _differing(before.get(key), after.get(key), (*path, key))
    else:
        yield path, before, after


def _is_one_choice(path: Path, before: Mapping[str, Any], after: Mapping[str, Any]) -> bool:
    """Whether a section's keys mean something only together, as those of a prior or of a growth curve do."""
    if len(path) == 1:
        return path[0] in (*_NAMED_ENTRIES, "robustness")
    if path[:1] == ("fleets",):
        return len(path) == 3 and any(
            before.get(key) != after.get(key) for key in ("form", "breaks", "drift")
        )
    return len(path) > 1 and path[0] != "indices" and path != ("model", "priors")


def _kind(path: Path, value: Any) -> Kind:
    if path in _SAMPLING:
        return "sampling"
    if path[0] == "advice":
        return "target"
    is_a_section = len(path) > 1 or isinstance(value, Mapping)
    return "setting" if is_a_section else "description"


def _described(old: Stock, new: Stock, path: Path, before: Any, after: Any) -> Difference:
    if path[0] == "trajectories" and new.data.catch:
        text = _paths_changed(new, before, after)
    elif path[0] in _NAMED_ENTRIES:
        text = _entries_changed(before, after)
    elif path[0] == "stabilizing" and isinstance(before or after, Mapping) and len(path) == 1:
        text = "Its inputs were added." if after else "Its inputs were removed."
    elif path == ("stabilizing", "age_classes"):
        text = "The table differs."
    elif path == ("import_notes",):
        old_notes, new_notes = set(old.import_notes or ()), set(new.import_notes or ())
        text = f"{len(new_notes - old_notes)} added, {len(old_notes - new_notes)} removed. They are among the warnings."
    elif before is None and isinstance(after, Mapping):
        text = f"Added: {value_in_words(new, path, after)}."
    elif after is None and isinstance(before, Mapping):
        text = f"Removed: {value_in_words(old, path, before)}."
    elif isinstance(before, Mapping) and isinstance(after, Mapping) and before.keys() == after.keys():
        parts = [key for key in before if before[key] != after[key]]
        was = value_in_words(old, path, {key: before[key] for key in parts})
        now = value_in_words(new, path, {key: after[key] for key in parts})
        text = f"Was {was or 'none'}; now {now or 'none'}."
    else:
        was, now = _in_words(old, path, before), _in_words(new, path, after)
        text = "The wording differs." if was == now else f"Was {was}; now {now}."
    kind = _kind(path, after if before is None else before)
    return Difference(dotted(*path), kind, _title(new, path), text)


def _title(stock: Stock, path: Path) -> str:
    """The labels of a target are parts of one sentence, and say little alone."""
    label = label_of(stock, path)
    if len(path) > 1 and path[0] in ("advice", "evaluation", "per_recruit", "stabilizing"):
        return f"{label_of(stock, path[:1])}: {label}"
    return label


def _in_words(stock: Stock, path: Path, value: Any) -> str:
    if path == ("risk", "method") and (method := methods_of(family_of(stock)).get(value)):
        return f"({value}) “{method.label}”"
    return value_in_words(stock, path, value)


def _entries_changed(before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    added = [name for name in after if name not in before]
    removed = [name for name in before if name not in after]
    if len(added) == len(removed) == 1 and before[removed[0]] == after[added[0]]:
        others = _entries_changed({**after, **before}, {**before, **after})
        return f"'{removed[0]}' is now called '{added[0]}'. {others}".strip()
    by_fate = {
        "Added: {names}.": added,
        "Removed: {names}.": removed,
        "Changed: {names}.": [name for name in after if name in before and before[name] != after[name]],
    }
    return " ".join(
        sentence.format(names=quoted_names(names)) for sentence, names in by_fate.items() if names
    )


def _paths_changed(stock: Stock, before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    """A few changed trajectories are each given with their years."""
    changed = [name for name in after if name in before and before[name] != after[name]]
    if len(changed) > _MOST_PATHS_SPELLED_OUT:
        return _entries_changed(before, after)
    sentences = [_entries_changed({**before, **{name: after[name] for name in changed}}, after)]
    years = projection_years(stock)
    for name in changed:
        old, new = as_list(before[name]), as_list(after[name])
        length = max(len(old), len(new), len(years))
        pairs = zip(stretched(old, length), stretched(new, length), strict=True)
        moved = {year: pair for year, pair in enumerate(pairs, int(years[0])) if pair[0] != pair[1]}
        if len(set(moved.values())) == 1:
            was, now = map(number, next(iter(moved.values())))
            sentences.append(f"'{name}' was {was} {stock.unit} in {year_spans(moved)}; now {now}.")
        elif moved:
            sentences.append(f"'{name}' differs in {year_spans(moved)}.")
        else:
            sentences.append(f"'{name}' has the same TACs over another number of years.")
    return " ".join(filter(None, sentences))
