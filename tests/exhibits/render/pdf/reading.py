"""Reads a PDF as a person would find it: words with their places on the page, by Poppler."""

import html
import io
import re
import subprocess
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from pypdf import PdfReader

from tests.conftest import program

_PAGE = re.compile(r'<page width="(.+?)" height="(.+?)">(.*?)</page>', re.DOTALL)
_WORD = re.compile(r'<word xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)</word>')
MARGIN, HEAD, FOOT = 54, 68, 60


class Word(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    text: str


class Page(NamedTuple):
    width: float
    height: float
    words: list[Word]

    @property
    def body(self):
        return [word for word in self.words if word.bottom > HEAD - 6 and word.top < self.height - FOOT + 6]


def joined(words):
    return " ".join(word.text for word in words).replace("\u200b", "").replace("\u2060", "")


class Printed:
    def __init__(self, pdf):
        self.bytes, self.reader = pdf, PdfReader(io.BytesIO(pdf))

    @cached_property
    def pages(self):
        command = [program("pdftotext"), "-bbox", "-raw", "-enc", "UTF-8", "-", "-"]
        boxes = subprocess.run(command, input=self.bytes, capture_output=True, check=True).stdout.decode()
        return [
            Page(
                float(w), float(h), [Word(*map(float, box), html.unescape(text)) for *box, text in _WORD.findall(body)]
            )
            for w, h, body in _PAGE.findall(boxes)
        ]

    @cached_property
    def text(self):
        """In the order written, without the heads and feet of pages."""
        return " ".join(joined(page.body) for page in self.pages)

    @cached_property
    def bookmarks(self):
        """Each one's title and page number, in order."""
        found, stack = [], list(self.reader.outline)[::-1]
        while stack:
            item = stack.pop()
            if isinstance(item, list):
                stack += item[::-1]
            else:
                found.append((" ".join(item.title.split()), self.reader.get_destination_page_number(item) + 1))
        return found

    def under(self, title):
        return next(self.all_under(title))

    def all_under(self, title):
        """The text from each heading of this title, which is without its number, to the next heading."""
        named = re.compile(rf"([A-Z]-\d+ |Section [A-Z] )?{re.escape(' '.join(title.split()))}")
        for (start, first), (end, last) in pairwise(self.bookmarks):
            if named.fullmatch(start):
                text = " ".join(joined(page.body) for page in self.pages[first - 1 : last])
                yield text.partition(start)[2].partition(end)[0].strip()

    def misplaced(self):
        """Words that stand outside the margins, or on top of their neighbors, each with its page."""
        faults = []
        for number, page in enumerate(self.pages, 1):
            for word in page.words:
                across = word.left < MARGIN - 1 or word.right > page.width - MARGIN + 6
                if across or word.top < 20 or word.bottom > page.height - 20:
                    faults.append((number, word.text))
            inked = [word for word in page.words if joined([word]).strip()]
            by_line = sorted(inked, key=lambda word: (round(word.bottom), word.left))
            for _, line in groupby(by_line, lambda word: round(word.bottom)):
                faults += [(number, a.text, b.text) for a, b in pairwise(line) if a.right > b.left + 0.5]
        return faults
