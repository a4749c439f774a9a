"""The record of reading one file: what was found, what was decided, and what has to be asked."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from exhibits.figures.findings import Finding, InputError, errors_in
from exhibits.inputs.schema import TableSpec
from exhibits.intake.base.options import ReadOptions

LISTED = 50
"""How many faults of one kind in one column are listed before the rest are counted."""


@dataclass(frozen=True)
class Question:
    option: str
    """The name that `ReadOptions.answer` takes."""
    text: str
    choices: dict[str, str]
    """Each answer and its label. Without any, the answer is typed."""
    answer: str = ""
    assumed: str = ""
    """The reading taken, with a warning, until there is an answer. Without one, the file waits for the answer."""
    row: int | None = None
    column: str = ""


@dataclass
class Reading:
    spec: TableSpec
    options: ReadOptions
    progress: Callable[[float], None] = lambda share: None
    findings: list[Finding] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    asking: set[Finding] = field(default_factory=set)
    """Those of the findings that only put one of the questions."""
    used: set[str] = field(default_factory=set)
    """The options that took effect without being put as a question."""
    notes: list[str] = field(default_factory=list)
    """What was made of the file as a whole, in sentences."""
    delimiter: str = ""
    marks: Counter[str] = field(default_factory=Counter)
    """For each decimal mark, how many cells can be read with no other."""
    dates_from_1904: bool = False

    @property
    def ok(self) -> bool:
        return not errors_in(self.findings)

    def error(self, message: str, remedy: str, **where: Any) -> InputError:
        """For a fault that ends the reading."""
        return InputError(message, remedy, table=self.spec.name, **where)

    def fault(self, message: str, remedy: str, **where: Any) -> None:
        self.findings.append(Finding(message, remedy, table=self.spec.name, **where))

    def warn(self, message: str, remedy: str, *, code: str = "", **where: Any) -> None:
        self.fault(message, remedy, level="warning", code=code, **where)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def ask(self, option: str, text: str, choices: dict[str, str], *, assumed: str = "", **where: Any) -> str:
        """The answer given, else the assumed one with a warning, else nothing and an error."""
        answer = self.options.get(option)
        asked = self.questions.get(option)
        if asked is None or (asked.assumed and not assumed):
            self.questions[option] = Question(option, text, choices, answer, assumed, **where)
            if not answer:
                taken = f" Taken for now: {choices[assumed]}." if assumed else ""
                level = "warning" if assumed else "error"
                self.fault(
                    text + taken, self.how_to_answer(option, choices), level=level, code="open-question", **where
                )
                self.asking.add(self.findings[-1])
        return answer or assumed

    def how_to_answer(self, option: str, choices: dict[str, str]) -> str:
        values = " or ".join(f'"{choice}"' for choice in choices) or '"…"'
        return (
            f"Answer in the preview, or give the reading option {option} = {values} "
            f"(under [reading.{self.spec.name}] in review.toml, or on an input workbook's Reading sheet)."
        )


def quoted(text: str) -> str:
    """A cell's text for a message: short, and on one line."""
    shown = "".join(each if each.isprintable() else " " for each in text.strip()[:61])
    return f"'{shown[:60]}…'" if len(shown) > 60 else f"'{shown}'"
