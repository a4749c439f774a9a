"""What an analyst types into a search box, and the other words for it that an exhibit may use."""

import re
from dataclasses import dataclass

_MOST_TERMS = 12
_DEVELOPMENT = ("development", "link ratio", "age to age")
# What is typed, and what it also finds.
SYNONYMS: dict[str, tuple[str, ...]] = {
    "ldf": _DEVELOPMENT,
    "loss development factor": _DEVELOPMENT,
    "link ratio": _DEVELOPMENT,
    "age to age": _DEVELOPMENT,
    "ata": _DEVELOPMENT,
    "chain ladder": _DEVELOPMENT,
    "triangle": _DEVELOPMENT,
    "cdf": ("to ultimate", "development factor"),
    "tail": ("to ultimate",),
    "ibnr": ("ultimate", "unreported"),
    "bf": ("bornhuetter",),
    "elr": ("expected loss ratio", "a priori"),
    "ulae": ("unallocated", "adjustment expense"),
    "alae": ("allocated",),
    "dcc": ("alae", "allocated"),
    "lae": ("ulae", "alae", "adjustment expense"),
    "off balance": ("balanced", "balancing", "build back"),
    "offbalance": ("off balance",),
    "onlevel": ("on level", "rate level"),
    "on level": ("current level", "current rate level", "rate level"),
    "olf": ("on level", "rate level"),
    "parallelogram": ("on level", "rate level"),
    "plr": ("permissible",),
    "lcm": ("multiplier",),
    "ilf": ("increased limit", "factors by"),
    "cat": ("hurricane",),
    "z": ("credibility",),
    "bi": ("bodily injury",),
    "pd": ("property damage",),
    "um": ("uninsured",),
    "uim": ("underinsured",),
    "otc": ("other than collision",),
    "comprehensive": ("other than collision",),
    "territory": ("territories",),
    "territories": ("territory",),
    "relativity": ("relativities",),
    "relativities": ("relativity",),
    "proposed": ("filed", "revised"),
}
_LONGEST_PHRASE = max(len(phrase.split()) for phrase in SYNONYMS)
_WORD = re.compile(r"\d+(?:[.,]\d+)+|[^\W_]+")


@dataclass(frozen=True)
class Query:
    terms: tuple[re.Pattern[str], ...]

    def missing_from(self, text: str) -> "Query":
        """The terms that this text does not have."""
        return Query(tuple(term for term in self.terms if not term.search(text)))

    def is_in(self, text: str) -> bool:
        return all(term.search(text) for term in self.terms)


def read_query(text: str) -> Query:
    """Each word finds the words that start with it, and a number finds only itself.

    >>> read_query("LDFs").is_in("State development"), read_query("tail").is_in("Retail")
    (True, False)
    >>> read_query("territory 109").is_in("Territories 109"), read_query("109").is_in("1090")
    (True, False)
    """
    words = _WORD.findall(text.casefold())[:_MOST_TERMS]
    terms = []
    while words:
        length, synonyms = _known_phrase(words)
        phrases = [" ".join(words[:length]), *synonyms]
        terms.append(re.compile("|".join(map(_pattern, phrases)), re.IGNORECASE))
        words = words[length:]
    return Query(tuple(terms))


def _known_phrase(words: list[str]) -> tuple[int, tuple[str, ...]]:
    """How many of the first words belong together, and their synonyms."""
    for length in range(min(_LONGEST_PHRASE, len(words)), 0, -1):
        typed = " ".join(words[:length])
        for phrase in (typed, typed.removesuffix("s")):
            if phrase in SYNONYMS:
                return length, (phrase, *SYNONYMS[phrase])
    return 1, ()


def _pattern(phrase: str) -> str:
    digits = phrase.replace(",", "")
    if digits.isdecimal():
        # A limit is found with or without its thousands separators.
        return rf"(?<![\d.])(?<!\d,){',?'.join(digits)}(?!,?\d)"
    whole = r"(?![^\W_])" if len(phrase) <= 2 and phrase in SYNONYMS else ""
    return r"(?<![^\W_])" + r"[\W_]*".join(map(re.escape, phrase.split())) + whole
