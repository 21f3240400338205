"""The analyses that a browser can find again: those saved under a name, and the latest that were not."""

from collections import Counter
from typing import Any

from pydantic import BaseModel, ValidationError

from assessment.hashing import digest
from assessment.models import family_of
from assessment.service.edits import origins
from assessment.service.storage.analyses import Analysis

MOST_RECENT = 8
_MOST_NAMED_CHANGES = 3


class Entry(BaseModel):
    id: str
    name: str
    date: str
    about: str = ""
    content: str = ""
    """A hash of a saved stock, which is the same whichever tabs were open."""


def entries_in(stored: Any) -> list[Entry]:
    """Anything else in the browser's storage is passed over."""
    entries = []
    for stored_entry in stored if isinstance(stored, list) else []:
        try:
            entries.append(Entry.model_validate(stored_entry))
        except ValidationError:
            continue
    return entries


def labels(entries: list[Entry]) -> dict[str, str]:
    """Each entry's name, by id. Those that share a name are numbered from the oldest."""
    counts = Counter(entry.name for entry in entries)
    numbers = counts.copy()
    named = {}
    for entry in entries:
        named[entry.id] = f"{entry.name} ({numbers[entry.name]})" if counts[entry.name] > 1 else entry.name
        numbers[entry.name] -= 1
    return named


def _about(analysis: Analysis) -> str:
    """The model, and what was last changed."""
    sentences = [f"{family_of(analysis.stock).label}."] if analysis.stock.data.catch else []
    edits = origins.edits_of(analysis)
    if edits and edits.changes:
        titles = [change.title for change in edits.changes]
        if len(titles) > _MOST_NAMED_CHANGES:
            titles[_MOST_NAMED_CHANGES:] = [f"{len(titles) - _MOST_NAMED_CHANGES} more"]
        sentences.append(f"Changed: {'; '.join(titles)}.")
    return " ".join(sentences)


class Shelf:
    """Both lists have the newest first. `now` is the time on the visitor's clock."""

    def __init__(self, saved: Any, recent: Any, now: str) -> None:
        self.saved = entries_in(saved)
        self.recent = entries_in(recent)
        self.now = now
        self._at_first = self._lists()

    def _lists(self) -> dict[str, list[Entry]]:
        return {"saved": self.saved, "recent": self.recent}

    def changed_lists(self) -> dict[str, list[Entry]]:
        """By the id of the browser's store."""
        return {
            store: entries for store, entries in self._lists().items() if entries != self._at_first[store]
        }

    def add_saved(self, edited: Analysis, saved: Analysis, saved_id: str) -> None:
        """An earlier entry of the same name stays unless it holds the same stock, so that saving loses nothing."""
        content = digest(saved.stock.as_dict())
        about = next((old.about for old in self.saved if old.content == content), _about(edited))
        entry = Entry(id=saved_id, name=saved.stock.name, date=self.now, about=about, content=content)
        self.saved = [entry, *(old for old in self.saved if old.content != content and old.id != saved_id)]

    def add_recent(self, analysis: Analysis, analysis_id: str) -> None:
        self.drop_recent(analysis_id)
        name = f"{analysis.stock.name}, not saved"
        entry = Entry(id=analysis_id, name=name, date=self.now, about=_about(analysis))
        self.recent = [entry, *self.recent][:MOST_RECENT]

    def drop_recent(self, analysis_id: str) -> None:
        self.recent = [entry for entry in self.recent if entry.id != analysis_id]

    def follow_edit(self, before: Analysis, before_id: str, after: Analysis, after_id: str) -> None:
        """A run of edits is one entry. An import keeps its own, and so does the work that a reset leaves behind."""
        if after.stock == before.stock:
            self.recent = [
                entry.model_copy(update={"id": after_id}) if entry.id == before_id else entry
                for entry in self.recent
                if entry.id != after_id or before_id == after_id
            ]
        elif after.origin:
            if before.origin == after.origin:
                self.drop_recent(before_id)
            self.add_recent(after, after_id)

    def forget(self, analysis_id: str) -> None:
        self.saved = [entry for entry in self.saved if entry.id != analysis_id]
        self.drop_recent(analysis_id)
