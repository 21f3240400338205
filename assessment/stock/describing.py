"""From a dotted key to what its field says of itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, get_args, get_origin

from annotated_types import Ge, Gt, Le, Lt
from pydantic.fields import FieldInfo

from assessment.errors import InputError
from assessment.stock.fields import Section, Setting, setting_on
from assessment.stock.keys import split_key
from assessment.stock.settings import ModelSettings
from assessment.stock.stock import Stock
from assessment.stock.table import Table
from assessment.words import USUAL_SYMBOLS, Symbols

MATURITY_AGE = "biology.maturity_age"
"""Not a key of the stock file: setting it moves the maturity list by whole years."""
PEAK_SHARE = "model.bmsy_over_k"
"""Not a key of the stock file: setting it gives the shape p that has this B_MSY/K."""
DEVIATIONS = "model.recruitment_deviations"
HAS_DEVIATIONS = "model.has_recruitment_deviations"
"""Not a key of the stock file: setting it adds or removes the section `DEVIATIONS`."""
_YES_NO = {"true": "Yes", "false": "No"}


@dataclass(frozen=True)
class Description:
    """A setting, with what its type adds to its words."""

    setting: Setting
    types: tuple[Any, ...] = ()
    """Every type and constraint in the field's annotation."""
    section: type[Section] | None = None
    """Set if the key holds a section of further keys."""
    owner: str = ""
    """The fleet, index, rule or prior that it belongs to."""
    entry: str = ""
    """The name of the value, in a section of freely named ones."""
    stock: Stock | None = None
    symbols: Symbols = USUAL_SYMBOLS

    def reworded(self, **words: Any) -> "Description":
        return replace(self, setting=replace(self.setting, **words))

    @property
    def label(self) -> str:
        if self.entry:
            return self.setting.entry.format(name=self._choices().get(self.entry, self.entry))
        return self.symbols.fill(self.setting.label)

    @property
    def short_label(self) -> str:
        return self.setting.short or self.label

    @property
    def full_label(self) -> str:
        """Tells it from the same setting of another fleet, index or rule."""
        return f"{self.label} for '{self.owner}'" if self.owner else self.label

    @property
    def heading(self) -> str:
        """The label with the unit, for a form."""
        if self.setting.percent:
            return f"{self.label} (%)"
        if not self.setting.unit or not self.stock:
            return self.label
        size = "cm" if self.stock.biology and self.stock.biology.growth else "years"
        return f"{self.label} ({self.setting.unit.format(unit=self.stock.unit, size=size, K=self.symbols.K)})"

    @property
    def help(self) -> str:
        return self.symbols.fill(self.setting.help)

    @property
    def choices(self) -> dict[str, str]:
        """The words for each value that it may take; empty if it is typed. A flag's are `true` and `false`."""
        if self.entry:
            return {}
        return self._choices() or (_YES_NO if self.is_flag else {})

    @property
    def is_flag(self) -> bool:
        return bool in self.types

    @property
    def is_whole(self) -> bool:
        return int in self.types

    @property
    def is_text(self) -> bool:
        return str in self.types and not any(get_origin(kind) in (dict, tuple) for kind in self.types)

    @property
    def is_list(self) -> bool:
        return any(get_origin(kind) is tuple for kind in self.types)

    @property
    def lowest(self) -> float | None:
        return max(self._bounds(Ge, Gt), default=None)

    @property
    def highest(self) -> float | None:
        return min(self._bounds(Le, Lt), default=None)

    def allows(self, number: float) -> bool:
        """Whether a number lies in its range."""
        at_an_open_end = number in self._bounds(Gt, Lt)
        return (
            not at_an_open_end
            and all(number >= low for low in self._bounds(Ge, Gt))
            and all(number <= high for high in self._bounds(Le, Lt))
        )

    def _bounds(self, *kinds: type) -> list[float]:
        """Less those that only keep the arithmetic finite."""
        bounds = [
            getattr(part, type(part).__name__.lower()) for part in self.types if isinstance(part, kinds)
        ]
        return [bound for bound in bounds if abs(bound) < 1e15]

    def _choices(self) -> dict[str, str]:
        choices = self.setting.choices
        if callable(choices):
            return dict(choices(self.stock or Stock()))
        return dict(choices or {})


@lru_cache(maxsize=4096)
def look_up(key: str) -> Description | None:
    """`None` if the text is no key of the stock file."""
    if key == MATURITY_AGE:
        setting = Setting(
            "Age at maturity",
            "Moves the whole maturity curve by whole years. Any fecundity follows it.",
            step=1,
        )
        return Description(setting, (int, Ge(0)))
    if key == HAS_DEVIATIONS:
        return Description(replace(setting_on(ModelSettings, "recruitment_deviations"), blank=""), (bool,))
    if key == PEAK_SHARE:
        help_text = "The biomass that gives MSY, as a share of the unfished level. It sets the shape p."
        return Description(Setting("B_MSY/K", help_text, blank="Estimated"), (float,))
    try:
        return _under(Stock, split_key(key), "")
    except InputError:
        return None


def _under(section: type[Section], path: Sequence[str], owner: str) -> Description | None:
    key, *rest = path
    if key not in section.model_fields:
        return None
    field = section.model_fields[key]
    types = (*_parts(field.annotation), *field.metadata)
    inner = next((kind for kind in types if _is_section(kind)), None)
    description = Description(setting_on(section, key), types, inner, owner)
    if get_origin(field.annotation) is not dict:
        if not rest:
            return description
        if description.setting.names_its_parts:
            owner = description.label
        return _under(inner, rest, owner) if inner else None
    if not rest:
        return replace(description, section=None)
    for length in range(1, len(rest)):  # a name may hold dots of its own
        if inner and (within := _under(inner, rest[length:], ".".join(rest[:length]))):
            return within
    return replace(description, entry=".".join(rest)) if description.setting.entry else None


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for part in annotation.metadata if isinstance(annotation, FieldInfo) else get_args(annotation):
        yield from _parts(part)


def _is_section(kind: Any) -> bool:
    return (
        get_origin(kind) is None
        and isinstance(kind, type)
        and issubclass(kind, Section)
        and kind is not Table
    )
