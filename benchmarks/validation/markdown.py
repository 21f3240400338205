"""Tables for the validation page."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def pair(computed: float | None, printed: float | None, form: str = ".2f", absent: str = "none") -> str:
    ours, theirs = (absent if value is None else format(value, form) for value in (computed, printed))
    return f"{ours} ({theirs})"
