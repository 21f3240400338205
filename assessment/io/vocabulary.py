"""What the words in a heading, a sheet's name or a file's name say that a series is."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from assessment.io.names import fold

Use = Literal[
    "catch", "total", "numbers", "index", "off", "cv", "cv_percent", "log_se", "se", "effort", "ignore"
]

USES: dict[Use, str] = {
    "catch": "Catch",
    "total": "The whole catch",
    "numbers": "Catch in numbers",
    "index": "Index",
    "off": "Index, switched off",
    "cv": "CV of an index",
    "cv_percent": "CV in per cent",
    "log_se": "SE of ln(index)",
    "se": "SE in the index's unit",
    "effort": "Effort",
    "ignore": "Leave out",
}
SPREADS: tuple[Use, ...] = ("cv", "cv_percent", "log_se", "se")

# In order of precedence: "CPUE CV" is a CV, and "catch rate" an index.
_WORDS: dict[Use, str] = {
    "ignore": r"lower|upper|[lu]c[il]|nsamps?|numbers|pred(icted)?|fitted",
    "cv": r"cvs?",
    "log_se": r"(log|ln)?(se|sd)(log)?|std(err|ev)?|sigma|error",
    "index": r"index(es)?|indices?|[cl]?pue|abundance|abundancia|abondance|rates?|per|obsi",
    "catch": r"catch(es)?|landings?|yields?|removals|harvest|captur[ae]s?|prises?|desembarques?|debarquements?|obsc",
    "effort": r"efforts?|esfuerzo|esforco|hooks|obse",
}
_WEAK_INDEX = r"surveys?|biomass[ae]?"
_SYMBOLS: dict[str, Use] = {
    "c": "catch",
    "i": "index",
    "u": "index",
    "ct": "catch",
    "bt": "index",
    "e": "effort",
}
_BRACKETS = r"\(.*\)|\[.*\]"

_UNITS = {
    "kt": r"kt|(thousands?|1?000s?) ?(of )?(m?t|tonn?e?s)",
    "klb": r"klbs?|(thousands?|1?000s?) ?(of )?(lbs?|pounds)",
    "kg": r"kgs?",
    "lb": r"lbs?|pounds",
    "t": r"m?t|tonnes?|toneladas",
}


def spelled_words(text: str) -> list[str]:
    """The words of a name: `CatchSWO_2` has `Catch`, `SWO` and `2`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", text[:200]))
    return re.findall(r"[^\W\d_]+|\d+", spaced)


def words(text: str) -> list[str]:
    """As `spelled_words`, without case or accents."""
    return [fold(word) for word in spelled_words(text)]


def uses_named(text: str) -> list[Use]:
    """Every use that a word of the text names, the most telling first."""
    return list(_uses_named(text[:200]))


@lru_cache(maxsize=1024)  # a reader asks about each heading many times
def _uses_named(text: str) -> list[Use]:
    bare = re.sub(_BRACKETS, " ", text)
    found = [*words(bare), fold(bare).rstrip("0123456789").replace(".", "")]
    uses = [use for use, pattern in _WORDS.items() if any(re.fullmatch(pattern, word) for word in found)]
    if not uses and any(re.fullmatch(_WEAK_INDEX, word) for word in found):
        return ["index"]
    return uses or ([_SYMBOLS[found[-1]]] if found[-1] in _SYMBOLS else [])


def use_named(text: str) -> Use | None:
    """The use that a heading names, if any."""
    return next(iter(uses_named(text)), None)


def own_part(text: str) -> str:
    """A heading without its unit and the words for its use: `cv_Japan` and `Japan CPUE` both give `japan`."""
    return "".join(word for word in words(re.sub(_BRACKETS, " ", text[:200])) if not _names_a_use(word))


def _names_a_use(word: str) -> bool:
    return word in ("log", "ln") or any(re.fullmatch(pattern, word) for pattern in _WORDS.values())


def is_just_a_use(text: str) -> bool:
    """Whether a heading says what its column is and nothing more, as `CPUE (kg/day)` does."""
    return bool(use_named(text)) and not own_part(text).strip("0123456789")


def unit_named(text: str) -> str | None:
    """The unit of weight at the end of a heading, as in `Catch ('000 t)` or `landings_kg`."""
    ending = " ".join(words(re.sub(r"1[, ]000", "1000", text)))
    found = (unit for unit, pattern in _UNITS.items() if re.search(rf" (?:{pattern})$", ending))
    return next(found, None)
