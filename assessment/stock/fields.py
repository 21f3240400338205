"""The kinds of value that a stock file holds, and how a field says what it is."""

import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from string import Formatter
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
)

LONGEST_NAME = 200


class Section(BaseModel):
    """A part of the stock file: immutable, and closed to unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")


@dataclass(frozen=True, eq=False)
class Setting:
    """A field in words, for forms, messages and the case editor. Its range is that of the field's type.

    In `label` and `help`, `{K}` and `{F}` stand for the model's symbols. In `unit`, `{unit}` is the stock's.
    """

    label: str
    help: str
    unit: str = ""
    _: KW_ONLY
    choices: Mapping[str, str] | Callable[[Any], Mapping[str, str]] | None = None
    """The words for each value, or a function that finds them in the stock."""
    blank: str = ""
    """What it means to give no value."""
    example: str = ""
    short: str = ""
    """For the name of a sensitivity case, if the label is long."""
    percent: bool = False
    """Whether people give this share as a percentage."""
    step: float | None = None
    """By how much the arrows of a number box change it."""
    typed_as: tuple[str, ...] = ()
    """For a section whose keys are not all given at once: those that the case editor asks for."""
    names_its_parts: bool = False
    """For a section whose keys other sections have too: whether a message names it beside the key."""
    in_cases: bool = True
    """Whether the case editor offers it."""
    entry: str = ""
    """For a section of freely named values: the label of one of them, with the gap `{name}`."""


def setting_on(section: type[Section], key: str) -> Setting:
    """The words on one field of a section."""
    return next(part for part in section.model_fields[key].metadata if isinstance(part, Setting))


class Inconsistent(ValueError):
    """Keys of one section that contradict each other. Each gap in the text is one of those keys."""

    def __init__(self, text: str) -> None:
        keys = [key for _, key, _, _ in Formatter().parse(text) if key]
        super().__init__(text.format_map({key: f"'{key}'" for key in keys}))
        self.text = text


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _single_or_list(values: tuple[Any, ...]) -> Any:
    return values[0] if len(values) == 1 else list(values)


def _check_name(name: str) -> str:
    if not name.strip():
        raise ValueError("The name is empty. Give it one.")
    if len(name) > LONGEST_NAME:
        raise ValueError(f"The name has {len(name)} characters. Shorten it to {LONGEST_NAME}.")
    if re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", name):
        raise ValueError("The name holds a line break or a control character. Remove it.")
    return name


def _check_bounds(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] >= bounds[1]:
        raise ValueError("The bounds must rise. Give the lowest value, then a higher one.")
    return bounds


# Far beyond any real quantity, and small enough that sums and squares stay finite.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e30, le=1e30)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Whole = Annotated[int, Field(strict=True)]
Year = Annotated[Whole, Field(ge=0, le=9999)]
Flag = Annotated[bool, Field(strict=True)]
Name = Annotated[str, Field(strict=True), AfterValidator(_check_name)]

Bounds = Annotated[tuple[Positive, Positive], AfterValidator(_check_bounds)]

ONE_OR_MANY = (BeforeValidator(as_list), Field(min_length=1), PlainSerializer(_single_or_list))

# A single number, or a list of them (by age, or by period); always a tuple once read.
Numbers = Annotated[tuple[Number, ...], *ONE_OR_MANY]
Positives = Annotated[tuple[Positive, ...], *ONE_OR_MANY]
NonNegatives = Annotated[tuple[NonNegative, ...], *ONE_OR_MANY]
Fractions = Annotated[tuple[Fraction, ...], *ONE_OR_MANY]
Names = Annotated[tuple[Name, ...], BeforeValidator(as_list)]
