"""A filing from cover to index, as the data that the template sets."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from string import ascii_uppercase

from exhibits.figures.exhibit import TOTAL, Step
from exhibits.figures.findings import blocking_messages
from exhibits.figures.result import Result
from exhibits.render import narrative
from exhibits.render.filing_details import FilingDetails, long_date
from exhibits.render.pdf import blocks, inputs, manual, order, revisions, supplements, what_matters
from exhibits.render.pdf.exhibit import print_exhibit
from exhibits.render.pdf.marks import LEGEND
from exhibits.render.pdf.measure import clipped
from exhibits.render.pdf.tables import Block

_MARGIN_TEXT = 34  # ems of small print that a page's head or foot has room for, beside what else it holds
_WEIGHT_LABELS = {"blocks": "Blocks approval", "check": "Check", "note": "Note"}


class Filing:
    """Sections are lettered, and their exhibits numbered, in the order that they are written."""

    def __init__(self, result: Result, details: FilingDetails) -> None:
        self.result, self.details = result, details
        self.facts = narrative.facts(result, details)
        self.exhibits = order.printed_exhibits(result)
        self.charts = order.chosen_charts(self.exhibits)
        self.numbers: dict[str, str] = {}
        self._letters = iter(ascii_uppercase)
        self._letter = "S"
        self._counts: Counter[str] = Counter()

    def document(self) -> Block:
        body = [
            *self._executive_summary(),
            *self._scope(),
            *self._steps("Calculation of changes", order.CALCULATION_STEPS),
            *self._steps("Supporting material", order.SUPPORTING_STEPS),
            *self._manual(),
            *self._selections(),
            *self._comparison(),
            *self._what_matters(),
            *self._statement(),
            *self._open_points(),
            blocks.heading(1, "Index of exhibits"),
            {"kind": "index"},
        ]
        title, organisation = self.facts["title"], self.details.organisation
        return {
            "metadata": {"title": title, "author": [organisation] if organisation else []},
            "dated": self.details.date is not None,
            "draft": not self.details.approved,
            "running": {
                "title": clipped(title, _MARGIN_TEXT),
                "organisation": clipped(organisation, _MARGIN_TEXT),
                "filing": clipped(self.facts["filing_number"], _MARGIN_TEXT / 2),
            },
            "cover": self._cover(),
            "runs": _runs(body),
        }

    def _section(self, title: str) -> Block:
        self._letter = next(self._letters)
        return blocks.heading(1, title, f"Section {self._letter}")

    def _number(self) -> str:
        self._counts[self._letter] += 1
        return f"{self._letter}-{self._counts[self._letter]}"

    def _text(self, key: str) -> list[Block]:
        return blocks.prose(narrative.section_text(key, self.result, self.details))

    def _titled_text(self, key: str) -> list[Block]:
        text = self._text(key)
        return [blocks.heading(2, narrative.SECTIONS[key].title), *text] if text else []

    def _cover(self) -> Block:
        details, facts = self.details, self.facts
        renewals = facts["renewal_effective_date"]
        pairs = [
            ("State", facts["state"]),
            ("Filing number", facts["filing_number"]),
            ("Amends filing", facts["amends"]),
            ("Effective, new business" if renewals else "Effective date", facts["effective_date"]),
            ("Effective, renewals", renewals),
            ("Rule of application", narrative.fill(details.rule_of_application, self.result, details)),
            ("Responsible actuary", details.actuary.name),
            ("Status", self._status()),
            ("Date", long_date(details.date)),
        ]
        return {
            "organisation": details.organisation,
            "kind": self.result.heading.type_title,
            "title": facts["title"],
            "message": self._text("key-message"),
            "blocking": blocking_messages(self.result.findings),
            "facts": blocks.facts(pairs),
        }

    def _status(self) -> str:
        approval = self.details.approval
        if approval is None:
            return "Draft: not approved for filing"
        by = f" by {approval.by}" if approval.by else ""
        return f"Approved for filing{by}" + (f" on {long_date(approval.on)}" if approval.on else "")

    def _executive_summary(self) -> Iterator[Block]:
        yield blocks.heading(1, "Executive summary")
        yield from self._text("key-message")
        yield from self._exhibits_of(Step.SUMMARY)
        yield from self._titled_text("differences")
        yield from self._titled_text("source-data")
        listed = revisions.merged(self.result, self.details.prior_revisions)
        if listed:
            yield blocks.heading(2, "Prior revisions")
            yield revisions.print_revisions(listed)

    def _scope(self) -> Iterator[Block]:
        yield self._section("Scope of the review")
        yield from self._titled_text("scope")
        yield from self._titled_text("methods")
        yield blocks.heading(2, "How to read the exhibits")
        yield blocks.paragraph(
            "Formulas cite columns and lines by their numbers in brackets. A figure may be carried with more digits "
            "than it prints with, so arithmetic on printed figures can differ in the last place. A blank is a figure "
            "that does not apply or cannot be computed, and is not a zero unless the exhibit's note says so. A column "
            "or line that is wholly blank is left out, and its number with it."
        )
        yield {"kind": "legend", "pairs": list(LEGEND.items())}
        tables = [table(self.result, self._number) for table in (inputs.source_data, inputs.assumptions)]
        if any(tables):
            yield blocks.heading(2, "Data and assumptions")
            yield from filter(None, tables)

    def _steps(self, title: str, steps: Iterable[Step]) -> Iterator[Block]:
        present = [step for step in steps if any(exhibit.step == step for exhibit in self.exhibits)]
        if present:
            yield self._section(title)
        for step in present:
            yield blocks.heading(2, step.value)
            yield from self._exhibits_of(step)

    def _exhibits_of(self, step: Step) -> Iterator[Block]:
        for exhibit in self.exhibits:
            if exhibit.step == step:
                number = self.numbers[exhibit.name] = self._number()
                yield print_exhibit(exhibit, number, self.result, self.charts.get(exhibit.name, []))

    def _manual(self) -> Iterator[Block]:
        pages = manual.manual_pages(self.result.exhibits.values())
        if not pages:
            return
        yield self._section("Revised manual pages")
        yield blocks.heading(2, "Clean pages")
        if self.facts["effective_date"]:
            yield blocks.paragraph(f"The pages as they are to read from {self.facts['effective_date']}.")
        yield from (manual.print_page(page, self._number(), marked=False) for page in pages)
        yield {"kind": "page-break"}
        yield blocks.heading(2, "Pages with changes marked")
        yield blocks.paragraph("Where a value changes, the old one is struck out and the new one underlined.")
        yield from (manual.print_page(page, self._number(), marked=True) for page in pages)

    def _selections(self) -> Iterator[Block]:
        yield self._section("Selections")
        yield from self._text("selections")
        if self.result.selections:
            yield supplements.selections(self.result, self.details, self.numbers, self._number())

    def _comparison(self) -> Iterator[Block]:
        comparison = self.details.comparison
        if comparison is None:
            return
        yield self._section("Comparison with the prior review")
        if comparison.prior_title:
            yield blocks.paragraph(f"The prior review is “{comparison.prior_title}”.")
        yield from blocks.prose(comparison.note)
        if comparison.waterfall is not None:
            yield supplements.waterfall(comparison.waterfall, self._number())
        if comparison.factors:
            yield supplements.factors(comparison.factors, self._number())

    def _what_matters(self) -> Iterator[Block]:
        ranking = self.details.ranking
        if ranking is None:
            return
        yield self._section("Which judgments matter")
        yield blocks.paragraph(what_matters.METHOD)
        if TOTAL in ranking.lines and ranking.bars():
            yield what_matters.overall(ranking, self._number())
        else:
            yield blocks.paragraph("No alternative would move the overall change.")
        if what_matters.coverages_in(ranking):
            yield what_matters.by_coverage(ranking, self._number())
        for judgment, alternative in ranking.untried:
            yield blocks.paragraph(f"Not ranked: {judgment.label}. {alternative.label}: {alternative.error}")

    def _statement(self) -> Iterator[Block]:
        actuary = self.details.actuary
        if self.details.approved and not (actuary.name or actuary.statement):
            return
        yield blocks.heading(1, "Statement of the responsible actuary")
        statement = narrative.fill(actuary.statement, self.result, self.details)
        yield from blocks.prose(statement or "No statement has been entered.")
        yield blocks.facts([("Name", actuary.name), ("Qualifications", actuary.qualifications)])
        yield {"kind": "signature", "lines": ["Signature", "Date"]}

    def _open_points(self) -> Iterator[Block]:
        """A draft's readers should know what the calculation warned of. Sign-off settles those warnings."""
        if not self.result.findings or self.details.approved:
            return
        yield blocks.heading(1, "Warnings on this draft")
        items = [f"{_WEIGHT_LABELS[each.weight]}: {each.message} {each.remedy}" for each in self.result.findings]
        yield {"kind": "list", "items": items}


def _runs(body: list[Block]) -> list[Block]:
    """The blocks in runs of one orientation. A heading turns with the exhibit that it stands over."""
    turned = [bool(block.get("landscape")) for block in body]
    for index in reversed(range(len(body) - 1)):
        if body[index]["kind"] == "heading":
            turned[index] = turned[index + 1]
    runs = [
        (flag, [block for _, block in run]) for flag, run in groupby(zip(turned, body, strict=True), lambda x: x[0])
    ]
    return [{"landscape": flag, "blocks": run} for flag, run in runs]
