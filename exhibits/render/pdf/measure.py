"""The size of the page, and estimates of the room that text takes on it. They err on the wide side."""

import math
import re
import unicodedata
from functools import lru_cache
from itertools import accumulate

PORTRAIT, LANDSCAPE = 504, 684
"""The width of the text on a Letter page, in points."""
PAGE_HEIGHT: dict[float, float] = {PORTRAIT: 664, LANDSCAPE: 484}

_BREAKS = r"\s\u200b\u2e80-\u9fff\uac00-\ud7a3"  # a line may end after any Chinese, Japanese or Korean letter
_LONG_WORD = re.compile(f"[^{_BREAKS}]{{29,}}")
_EMS = {
    **dict.fromkeys("abcdeghknopqsuvxyz", 0.51),
    **dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZ%&", 0.7),
    **dict.fromkeys("0123456789", 0.47),
    **dict.fromkeys("fijlrtIJ-()/", 0.34),
    **dict.fromkeys(" ,.:;'’", 0.25),
    **dict.fromkeys("+−×–$", 0.56),
    **dict.fromkeys("mwMW@", 0.9),
    "\u200b": 0,
}


@lru_cache(maxsize=4096)
def ems(text: str) -> float:
    """The width of a text on one line, in multiples of the font's size."""
    return sum(_EMS.get(letter, 1 if unicodedata.east_asian_width(letter) in "WF" else 0.75) for letter in text)


def longest_word(text: str) -> float:
    return max(map(ems, re.split(f"[{_BREAKS}]|(?<=[a-z]{{3}}-)(?=[A-Za-z]{{3}})", breakable(text))))


def line_count(text: str, width: float) -> int:
    """How many lines a text takes in a width of so many ems."""
    parts = [ems(line) for line in text.split("\n")]
    return sum(1 if part <= width else math.ceil(1.15 * part / width) for part in parts)


def breakable(text: str) -> str:
    """Let a word that is longer than any in the language break, so that it cannot run off the page."""
    return _LONG_WORD.sub(lambda word: "\u200b".join(re.findall(".{1,8}", word[0])), text)


def clipped(text: str, width: float) -> str:
    """A text on one line, cut short with an ellipsis if it is wider than so many ems."""
    line = " ".join(text.split())
    kept = sum(reach <= width for reach in accumulate(map(ems, line)))
    return line if kept == len(line) else line[:kept].rstrip() + "…"
