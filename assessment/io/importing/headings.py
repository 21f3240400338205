"""What the words of a heading say about its column. They are evidence, to be weighed with the numbers."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

from assessment.io.columns import Column
from assessment.io.names import fold
from assessment.io.vocabulary import Use, is_just_a_use, own_part, unit_named, uses_named, words

_GEAR = (
    r"\w*trawl\w*|\w*lines?|\w*liners?|\w*seine\w*|(gill|set|drift|fyke)?nets?|trammel|traps?|pots?|dredges?|troll\w*"
    r"|bait\w*|purse|pole|jig\w*|harpoon|rod|ll|ps|bb|gn|otb|chalut\w*|palangr\w*|senne\w*|filets?|casiers?|arrast\w*"
    r"|cerco|enmalle|nasas?|artisan\w*|artesan\w*|industri\w*|commercial|comercial|fleets?|flottes?|flotas?|frotas?"
    r"|others?|autres?|otr[oa]s|outr[oa]s|foreign|domestic|inshore|offshore"
)
_NOT_LANDED = (
    r"discard(s|ed)?|rejets?|descartes?|rejeicoes|bycatch(es)?|recreat\w*|rec|sport|anglers?|customary|subsistence"
    r"|unreported|unallocated|illegal|iuu"
)
_LANDFORM = (
    r"bay|banks?|sound|islands?|isles?|coast(al)?|river|lake|loch|lough|gulf|cape|head|straits?|reef|shelf|estuary"
    r"|harbou?r|port|inlet|lagoon|sea|basin|channel|fjord|creek|delta|cove|point|ridge|rise|ground|baie|bahia|baia"
    r"|golf[eo]|costa|cote|rio|cabo|lac|lago|isla|ile"
)
_PLACE = rf"{_LANDFORM}|(north|south)?(east|west)?(ern)?|nord|sud|ouest|norte|sur|sul|oeste|[ns][ew]"
_KINDS = {
    "a catch limit": r"tacs?|tacc|quotas?|[cq]u?otas?|quoten?|kvote|abc|acl|ofl|advi[cs]ed?|agreed|allo(wable|cation)",
    "a code": r"decades?|decennie|decada|codes?|codigo|id",
    "a harvest rate": r"exploitation|explotacion|mortality|mortalite|mortalidad|fbar|[fbu]?msy",
    "a sample size": r"nsamps?|nobs|samples?|stations",
    "a model's output": r"pred(icted)?|fitted|resid(uals?)?",
    "money": r"prices?|revenue|prix|precio|usd|eur|euros?|gbp|dollars?",
    "a running total": r"cum|cumul\w*|acumulad[oa]",
    "a limit of an interval": r"[lu]c[il]|ci|lwr|upr",
}
_PHRASES = {
    "a catch limit": r"\b(catch|landings?|harvest) (limits?|cap|target)\b|\blimite de captur",
    "a harvest rate": r"\b(harvest|fishing) (rates?|ratio|fraction|pressure)\b|^(f|hr)$",
    "a size of fish": r"\b(mean|avg|average) (weight|wt|length|size|age)\b|\b(poids|peso|taille|talla) m(oyen|edi)",
}
_COUNT = (
    r"numbers?|num|nb|nos?|n|counts?|individuals?|ind|pieces|pcs|nombres?|numeros?|individu[os]s?|ejemplares|anzahl"
    r"|stuck|antall|nfish"
)
_THOUSANDS = r"thousands?|1?000s?|milliers|miles|milhares"
_SIDES = {
    -1: r"lower|low|lo|min|minimum|inf|inferi\w+|bas|unter\w*",
    1: r"upper|high|hi|up|max|maximum|sup|superi\w+|haut|ober\w*",
}
_TOTAL = (
    r"(sub|grand)?tot(al|ale|ales|aux|alt)?|sum|suma|soma|somme|summe|all|overall|combined|gesamt\w*|ensemble"
)
_NOMINAL = r"nom|nominale?s?|raw|unstandardi[sz]ed|brute?|brut[ao]"
_STANDARDISED = r"std|stand|stdz?d|e?standardi[sz]\w+|estandari\w+|padroniza\w+|glmm?|gam"
YEAR_WORDS = r"years?|yrs?|time[a-z]?|annees?|anos?|anno|jahr"
SPECIES = (
    r"albacore|bigeye|yellowfin|bluefin|skipjack|swordfish|marlin|sailfish|alb|bet|yft|bft|skj|swo|cod|haddock|hake|ling"
    r"|saithe|pollock|whiting|plaice|sole|herring|mackerel|sardine|anchovy|sprat|snapper|grouper|mullet|lobster|shrimp"
)
_FIRM = r"[cl]pue|index|indices?|abundance|abundancia|abondance|efforts?|esfuerzo|esforco|catch(es)?|landings?|cvs?"


@lru_cache(maxsize=8192)  # an import asks the same of each heading many times
def has_word(text: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words(text))


def names_a_fleet(text: str, places: bool = True) -> bool:
    """Whether the text names a gear, a sector or a place."""
    return has_word(text, f"{_GEAR}|{_NOT_LANDED}") or (places and has_word(text, _PLACE))


def fish_counted(text: str) -> float | None:
    """How many fish one unit stands for, if the text says that it counts fish. `Area no 2` does not."""
    tokens = words(re.sub(r"1[, ]000", "1000", text))
    counts = [at for at, word in enumerate(tokens) if re.fullmatch(_COUNT, word)]
    counts = [at for at in counts if not re.fullmatch(r"\d\d?", "".join(tokens[at + 1 : at + 2]))]
    # Alone, or before a name, N is as likely to be north, and NO to be Norway.
    counts = [at for at in counts if len(tokens[at]) > 3 or _is_a_unit(text, tokens, at)]
    fish = re.search(rf"\b({_THOUSANDS}|millions?|in|of) fish$", " ".join(tokens)) or "(fish)" in text.lower()
    bare = re.search(rf"[(\[]\W?({_THOUSANDS}|millions?)[)\]]", text.lower())
    if unit_named(text) or not (counts or fish or bare):
        return None
    if "million" in " ".join(tokens):
        return 1e6
    return 1e3 if any(re.fullmatch(_THOUSANDS, word) for word in tokens) else 1.0


def _is_a_unit(text: str, tokens: list[str], at: int) -> bool:
    bracketed = re.search(rf"[(\[][^)\]]*\b{tokens[at]}\b", text.lower())
    before_fish = tokens[at + 1 : at + 2] in (["fish"], ["of"], ["caught"])
    after_catch = at and uses_named(tokens[at - 1]) == ["catch"] and not re.search(r"[ _.](NO|N)$", text)
    return bool(
        bracketed or before_fish or after_catch or (at and re.search(rf"[ _.]{tokens[at]}\.?$", text))
    )


@dataclass(frozen=True)
class Heading:
    """The words of a column: its heading, then its labels in a long table."""

    parts: tuple[str, ...]
    unit_text: str = ""
    """What a row or a column of units says."""

    @classmethod
    def of(cls, column: Column) -> Self:
        labels = sorted(column.labels, key=lambda label: not is_just_a_use(label))
        return cls(tuple(filter(None, (column.heading or column.name, *labels))), column.unit)

    @cached_property
    def text(self) -> str:
        return " ".join(self.parts)

    @cached_property
    def use(self) -> Use | None:
        return next(filter(None, map(_use, self.parts)), None)

    @cached_property
    def is_plain(self) -> bool:
        """Whether it gives a use and nothing more, as `CPUE (kg/day)` does."""
        return any(is_just_a_use(_without_unit(part)) and _use(part) for part in self.parts)

    @cached_property
    def is_firm(self) -> bool:
        """Whether its word for a use can mean nothing else."""
        return self.is_plain or has_word(self.text, _FIRM)

    @cached_property
    def other_kind(self) -> str | None:
        """What it says that the column is, if that has no place in a model."""
        for place, part in enumerate(self.parts):
            phrase = " ".join(words(part))
            kinds = [kind for kind, pattern in _PHRASES.items() if re.search(pattern, phrase)]
            kinds += [kind for kind, pattern in _KINDS.items() if has_word(part, pattern)]
            kinds = [kind for kind in kinds if kind != "a code" or not place]  # a label may well be one
            if kinds and not has_word(part, rf"{_PLACE}|non|no|hors|outside"):
                return kinds[0]
            if (
                kinds
                and re.fullmatch("TACC?|[Qq]uota", re.split(r"[\W_]+", part)[-1])
                and "non" not in phrase
            ):
                return kinds[0]
        return None

    @cached_property
    def names_a_fleet(self) -> bool:
        return names_a_fleet(self.text)

    @cached_property
    def is_not_landed(self) -> bool:
        """Discards, anglers' catch and the like, which landings leave out."""
        return has_word(self.text, _NOT_LANDED)

    @cached_property
    def is_total(self) -> bool:
        return has_word(self.text, _TOTAL) and not has_word(self.text, "others?")

    @cached_property
    def side(self) -> int:
        """-1 if it may be a lower limit, 1 if an upper one."""
        sides = [side for side, pattern in _SIDES.items() if has_word(self.text, pattern)]
        return sides[0] if len(sides) == 1 and not has_word(self.text, _PLACE) else 0

    @cached_property
    def is_nominal(self) -> bool:
        return has_word(self.text, _NOMINAL)

    @cached_property
    def is_standardised(self) -> bool:
        return has_word(self.text, _STANDARDISED) and not has_word(
            self.text, r"err(or)?|dev(iation)?|se|sd|cv"
        )

    @cached_property
    def in_per_cent(self) -> bool:
        text = f"{self.text} {self.unit_text}"
        return "%" in text or has_word(text, r"pct|perc|percent(age)?|pourcent\w*|porcent\w*|pse")

    @cached_property
    def unit(self) -> str | None:
        """Of weight."""
        texts = (f"in {self.unit_text.split(' - ')[0]}", *self.parts, *(f"in {p}" for p in self.parts[:1]))
        return next(filter(None, map(unit_named, texts)), None)

    @cached_property
    def fish_counted(self) -> float | None:
        texts = (f"({self.unit_text})", *self.parts)
        return None if self.unit else next(filter(None, map(fish_counted, texts)), None)

    @cached_property
    def subject(self) -> frozenset[str]:
        """Its words, less those for a use, a unit, a limit or a way of standardising."""
        general = "|".join(
            (
                _COUNT,
                _THOUSANDS,
                _NOMINAL,
                _STANDARDISED,
                *_SIDES.values(),
                "fish|of|in|value|weight|qty|landed",
            )
        )
        bare = " ".join(re.sub(r"\(.*\)|\[.*\]", " ", _without_unit(part)) for part in self.parts)
        return frozenset(
            word
            for word in words(bare)
            if own_part(word) and not re.fullmatch(general, word) and not unit_named(f"in {word}")
        )


def _without_unit(text: str) -> str:
    return re.sub(r"[\W_]+[^\W_]+[\W_]*$", "", text) if unit_named(text) and text[-1] not in ")]" else text


def _use(text: str) -> Use | None:
    """A word inside a place's name, such as `Harvest Bay` or `Cape Error`, names no use."""
    text = _without_unit(text)
    if has_word(text, _PLACE) and len(words(text)) > 1:
        tokens = words(re.sub(r"\(.*\)|\[.*\]", " ", text))
        named = [
            word
            for word in tokens
            if re.fullmatch(rf"{_FIRM}|surveys?|captur[ae]s?|prises?|s[ed]|rates?", word)
        ]
        if (
            len(tokens) == 2
            and tokens[0] in ("index", "effort", "rate")
            and re.fullmatch(_LANDFORM, tokens[1])
        ):
            return None
        text = " ".join(named)
    uses = [use for use in uses_named(text) if use != "ignore"]
    if has_word(text, "rse|pse"):
        return "cv"
    if uses[:1] == ["index"] and has_word(text, "rates?|per") and not has_word(text, _FIRM):
        return "index" if len(uses) > 1 or unit_named(text.split(" per")[0]) or "per" in fold(text) else None
    if not uses and has_word(
        text, r"discard(s|ed)?|rejets?|descartes?|landed|fang|fange|fangst|anlandungen|cattur[ae]"
    ):
        return "catch"
    return next(iter(uses), None)
