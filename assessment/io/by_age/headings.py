"""What the headings and the ages of a table by age say, in English, French, Spanish and Portuguese."""

import re
import unicodedata
from typing import Literal, NamedTuple

from assessment.io.raw import Value, cell_text
from assessment.io.vocabulary import words

Quantity = Literal["natural_mortality", "maturity", "weight", "fecundity"]

_BRACKETS = r"\(.*?\)|\[.*?\]"
_AGE_HEADING = re.compile(
    r"((class|classe|clase|group|groupe|grupo)s? (d |de |of )?)?(ages?|edad(es)?|idades?)"
    r"( ?(class(es)?|groups?))?( (in|en|em))?( (y|yrs?|years?|ans?|annees?|anos?|wr|(winter )?rings))?"
)
_AGE = re.compile(
    r"(?P<named>age|edad|idade|a|x)?[\s._-]*(?P<before>\+|≥|>=|>)? ?(?P<age>\d{1,3})(?:[.,]0*)?"
    r" ?(?P<unit>y|yrs?|years?|ans?|anos?)?[ _]?"
    r"(?P<after>\+|plus|(?:and|&|or) (?:older|over|up|above)|et (?:plus|\+)|[yo] mas|(?:e|ou) mais)?",
    re.ASCII,
)

_QUANTITIES: dict[Quantity, str] = {
    "natural_mortality": r"(nat(ural)?)?(mort|mortality|mortalite|mortalidade?)|natm|mnat|nm",
    "maturity": r"(p|prop)?(mat|matur(e|es|ity|ite|idade|acao|o|os|a|as)|madur(ez|acion|o|os|a|as))"
    r"|matprop|ogive|ogiva|ojiva",
    "weight": r"(mean|stock|catch|body)?(weights?|wts?|wgt|wght|mass)|[sc]?waa|w|west|weca|[sc]w|poids|masse"
    r"|pesos?|mass?a",
}
# A heading with one of these words is about something else, as "Length at maturity" and "SD of weight" are.
_OTHER = re.compile(
    r"lengths?|len|l|sizes?|longueurs?|tailles?|longitud(es)?|tallas?|comprimentos?|tamanhos?|cm|mm"
    r"|sel|selex|selectiv\w+|seletiv\w+|vulnerab\w+|retention"
    r"|n|numbers?|counts?|nombres?|effectifs?|numeros?|abundance|abondance|abundancia|biomass[ae]?|biomasa|ssb"
    r"|samples?|sampled|sd|se|cv|std|stdev|var|variance|error|erreur|erro|ecart|desv\w*|ci|lower|upper"
    r"|min|max|minimum|maximum|log|ln|otolit\w+|liver|stages?|stades?|estadios?|ratio|gain|increment"
    r"|before|avant|antes|spwn|inf|infinity|cumulative|relative"
)
_FECUNDITY = re.compile(r"fec|fecund\w+|fecond\w+")
_LIKE_FECUNDITY = re.compile(r"reprod\w*|gonad\w*|eggs?|oeufs?|huevos?|ovos?")
_OTHER_MORTALITY = re.compile(
    r"fishing|peche|pesca|pesquera|totale?|z|discards?|release|predation|prop|proportion|fraction|exp|survival"
)
_SEXES = re.compile(r"[fmh]|fem|(fe)?males?|femelles?|hembras?|machos?|femeas?")
_PLAIN = re.compile(r"values?|valeurs?|valor(es)?|mean|moyenne|medi[ao]|prop|proportion|proporc(ion|ao)|data")
_PERCENT = re.compile(r"pct|perc|percent\w*|cent|pourcent\w*|porcent\w*|c[ie]+nto")
_NOT_YEARS = re.compile(
    r"months?|monthly|mois|mensuel\w*|mes(es)?|mens[u]?al|quarter\w*|qtrs?|trimestr\w+|seasons?|days?|daily"
    r"|jours?|dias?|weeks?"
)
_CATCH = re.compile(r"catch\w*|captur[ae]s?|landings?|mid|weca|cw|cwaa")

KILOGRAMS = {
    "kg": 1.0,
    "g": 1e-3,
    "mg": 1e-6,
    "lb": 0.45359237,
    "oz": 0.028349523125,
    "t": 1e3,
    "klb": 453.59237,
}
_WEIGHT_UNITS = {
    "kg": r"kgs?|(k|qu)ilo(gram(me|o|a)?)?s?",
    "g": r"g|grs?|gms?|gram(me|o|a)?s?",
    "mg": r"mg",
    "lb": r"lbs?|pounds?|libras?",
    "klb": r"klbs?",
    "oz": r"oz|ounces?",
    "t": r"m?t|tonn?e?s?|toneladas?|kt",
}


class AgeLabel(NamedTuple):
    age: int
    plus: bool
    """Whether it gathers all older fish, as `10+` does."""
    named: bool
    """Whether it says that it is an age, as `age 3` and `10+` do and `3` does not."""


def _plain_letters(text: str) -> str:
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:200]).casefold())


def age_in(value: Value) -> AgeLabel | None:
    """The age in a cell such as `3`, `age 3`, `3 ans`, `10+` or `≥10`."""
    if not (match := _AGE.fullmatch(_plain_letters(cell_text(value)).strip("'\" "))):
        return None
    age = int(match["age"]) + (match["before"] == ">")
    plus = bool(match["before"] or match["after"])
    return AgeLabel(age, plus, bool(plus or match["named"] or match["unit"])) if age < 200 else None


def is_plus_group(value: Value) -> bool:
    """Whether a cell stands for the plus group without giving its age, as `+gp` does."""
    return bool(re.fullmatch(r"'?(\+|plus)[ _-]?(gp|grp|group)?", cell_text(value).lower()))


def names_the_age(heading: Value) -> bool:
    """Whether a heading is that of a column of ages, in whatever unit."""
    bare = words(re.sub(_BRACKETS, " ", cell_text(heading)[:200]))
    return bool(_AGE_HEADING.fullmatch(" ".join("y" if _NOT_YEARS.fullmatch(w) else w for w in bare)))


def _has(pattern: str | re.Pattern[str], found: list[str]) -> bool:
    return any(re.fullmatch(pattern, word) for word in found)


def quantity_named(heading: str) -> Quantity | None:
    """Which quantity a heading names. `None` if it names none, several, or something about one."""
    found = words(re.sub(r"\b[lL]['’]", " ", heading[:200]))  # the article in "à l'âge" is not a length
    if is_fecundity(heading) or _has(_LIKE_FECUNDITY, found):
        rest = [word for word in found if not (_FECUNDITY.fullmatch(word) or _LIKE_FECUNDITY.fullmatch(word))]
        return None if _has(_OTHER, rest) else "fecundity"
    if _has(_OTHER, found) or "²" in heading:
        return None
    named = [quantity for quantity, pattern in _QUANTITIES.items() if _has(pattern, found)]
    # Beside another quantity's name an M means males, and in brackets it may mean metres.
    outside = words(re.sub(_BRACKETS, " ", heading[:200]))
    if not named and outside[:1] == ["m"] and not _has(r"\d+", outside[1:2] if len(outside) == 2 else []):
        named = ["natural_mortality"]
    if (
        not named
        and outside[-1:] == ["m"]
        and _has(rf"{_SEXES.pattern}|natural|nat|lorenzen|gislason", outside[:-1])
    ):
        named = ["natural_mortality"]
    if named == ["natural_mortality"] and (_has(_OTHER_MORTALITY, found) or is_percent(heading)):
        return None
    if named == ["natural_mortality"] and "f" in found and "m" not in found and not _has(r"nat\w*", found):
        return None
    return named[0] if len(named) == 1 else None


def is_fecundity(heading: str) -> bool:
    """Whether a heading says so itself. The weight of a gonad, or a count of eggs, only may be meant as that."""
    return _has(_FECUNDITY, words(heading)) or "spawning output" in " ".join(words(heading))


def is_share_female(heading: str) -> bool:
    """As `prop_female` and `% females` are."""
    named = words(heading)
    is_a_share = _has(r"p|prop\w*|frac\w*|share", named) or is_percent(heading)
    return (
        is_a_share and _has(r"fem|females?|femelles?|hembras?|femeas?", named) and not quantity_named(heading)
    )


def is_sex(heading: str) -> bool:
    """Whether a heading is a sex and nothing else."""
    return len(found := words(heading)) == 1 and _has(_SEXES, found)


def is_plain(heading: str) -> bool:
    """Whether a heading leaves it to the table's title to say what it is, as `value`, `kg` and `male` do."""
    plain = "|".join([_PLAIN.pattern, _SEXES.pattern, _PERCENT.pattern, *_WEIGHT_UNITS.values()])
    return bool(heading) and all(re.fullmatch(plain, word) for word in words(heading))


def is_percent(heading: str) -> bool:
    return "%" in heading or _has(_PERCENT, words(heading))


def is_not_yearly(heading: str) -> bool:
    """Whether a heading counts in months, quarters or days."""
    return _has(_NOT_YEARS, words(heading))


def is_of_the_catch(heading: str) -> bool:
    """Whether a weight is that of fish in the catch, or at mid-year."""
    return _has(_CATCH, words(heading))


def weight_units(text: str) -> list[str]:
    """The keys of `KILOGRAMS` that a heading or a title names."""
    found = words(text)
    return [unit for unit, pattern in _WEIGHT_UNITS.items() if _has(pattern, found)]


def has_multiplier(heading: str) -> bool:
    """Whether a unit is scaled, as in `kg x 1000`, `100 g` or `'000 g`."""
    return _has(r"10+|000|thousands?|milliers?|miles", words(heading))
