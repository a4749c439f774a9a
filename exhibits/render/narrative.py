"""A filing's narrative: named sections, their default text, and the placeholders that keep quoted figures current.

``{{summary/total/indicated_change}}`` prints that figure, ``{{…|computed}}`` its value before selections, and
``{{effective_date}}`` a fact of the filing. A blank line ends a paragraph, and a line that starts with ``- `` is an
item of a list. Default text is written with placeholders too, so an edit of it stays current.
"""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass

from exhibits.figures.contents import summaries
from exhibits.figures.exhibit import DATA_PREFIX, Step
from exhibits.figures.figure import Figure
from exhibits.figures.result import RATE_SUMMARY, SUMMARY, Result
from exhibits.render.filing_details import FilingDetails, long_date

_PLACEHOLDER = re.compile(r"(?<!\\)\{\{(?P<name>[^{}\n]*)(?P<close>\}\})?|\\\{\{")
_BEFORE_SELECTIONS = "computed"
_MOST_LISTED = 20
_WHERE_SELECTED_DIFFERS = (
    "The selected change departs from the indicated as follows. Where no reason is given, the cause lies in the "
    "segment's exhibits, such as a cap, rounding, or a selection on a figure that the change is computed from."
)


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    help: str
    write: Callable[[Result, FilingDetails], str]
    """Gives the default text, with its placeholders unfilled."""


def facts(result: Result, details: FilingDetails | None = None) -> dict[str, str]:
    """What placeholders can name besides figures. A fact that has not been given is empty."""
    details, heading = details or FilingDetails(), result.heading
    own_date = dt.date.fromisoformat(heading.effective_date[:10]) if heading.effective_date else None
    return {
        "title": heading.title,
        "state": heading.state,
        "organisation": details.organisation,
        "filing_number": details.filing_number or heading.filing,
        "amends": details.amends,
        "effective_date": long_date(details.effective_date or own_date),
        "renewal_effective_date": long_date(details.renewal_effective_date),
        "overall_change": "" if result.overall is None else result.overall.text,
    }


def fill(text: str, result: Result, details: FilingDetails | None = None) -> str:
    """The text with its placeholders filled. One that has no value says so in its place."""
    known = facts(result, details)

    def replace(match: re.Match[str]) -> str:
        if match["name"] is None:
            return "{{"
        return _value(match, result, known) or f"[no value for {match[0]}]"

    return _PLACEHOLDER.sub(replace, text)


def unknown_placeholders(text: str, result: Result, details: FilingDetails | None = None) -> list[str]:
    """The names in a text that would print no value: mistyped, left unclosed, or of a figure that is blank or gone."""
    known = facts(result, details)
    matches = (match for match in _PLACEHOLDER.finditer(text) if match["name"] is not None)
    return list(dict.fromkeys(match["name"].strip() for match in matches if not _value(match, result, known)))


def default_text(key: str, result: Result, details: FilingDetails | None = None) -> str:
    """What a section says until it is edited, with its placeholders unfilled."""
    return SECTIONS[key].write(result, details or FilingDetails())


def section_text(key: str, result: Result, details: FilingDetails | None = None) -> str:
    """What a section prints."""
    edited = details.narrative.get(key) if details else None
    return fill(default_text(key, result, details) if edited is None else edited, result, details)


def _value(match: re.Match[str], result: Result, known: dict[str, str]) -> str:
    if not match["close"]:
        return ""
    name = match["name"].strip()
    address, _, variant = name.rpartition("|")
    if variant.strip() == _BEFORE_SELECTIONS and (figure := result.figure(address.strip())) is not None:
        return figure.format.text(figure.computed)
    figure = result.figure(name)
    return known.get(name, "") if figure is None else figure.text


def _literal(text: str) -> str:
    """Users' words within default text, where braces must not open a placeholder."""
    return " ".join(text.split()).replace("{{", r"\{{")


def _quote(figure: Figure) -> str:
    return figure.text if {"{", "}"} & set(figure.address) else "{{" + figure.address + "}}"


def _paragraphs(*parts: str) -> str:
    return "\n\n".join(part for part in parts if part)


def _bullets(lines: list[str]) -> str:
    if len(lines) > _MOST_LISTED + 1:
        lines = [*lines[:_MOST_LISTED], f"The summary shows {len(lines) - _MOST_LISTED} more."]
    return "\n".join(f"- {line}" for line in lines)


def _key_message(result: Result, details: FilingDetails) -> str:
    known, indicated = facts(result, details), result.total("indicated_change")
    if result.overall is None:
        sentences = ["This filing presents the results of the review; it has no single overall change."]
    else:
        proposed = "no overall change" if result.overall.frozen else "an overall change of {{overall_change}}"
        against = "" if indicated is None else f", against an indication of {_quote(indicated)}"
        sentences = [f"This filing proposes {proposed}{against}."]
    rates = result.exhibits[RATE_SUMMARY].details() if RATE_SUMMARY in result.exhibits else []
    if len(rates) == 1:
        rate = _quote(rates[0]["indicated_rate"])
        sentences.append(f"It finds an indicated average rate of {rate} for {_literal(rates[0].label)}.")
    if known["effective_date"] and known["renewal_effective_date"]:
        sentences.append("It is to take effect on {{effective_date}} for new business")
        sentences.append("and on {{renewal_effective_date}} for renewals.")
    elif known["effective_date"]:
        sentences.append("It is to take effect on {{effective_date}}.")
    if details.amends:
        sentences.append("It amends and replaces filing {{amends}}.")
    return " ".join(sentences)


def _differing(result: Result, first: str, second: str) -> list[tuple[str, Figure, Figure]]:
    """The summary's segments on which two changes print differently."""
    lines = result.exhibits[SUMMARY].details() if SUMMARY in result.exhibits else []
    pairs = [(line.label, line.get(first), line.get(second)) for line in lines]
    return [
        (_literal(label), one, other)
        for label, one, other in pairs
        if one is not None and other is not None and one.text and other.text
        if one.format.text(one.value) != other.format.text(other.value)
    ]


def _own_reasons(figure: Figure) -> str:
    """A figure's note, or the reasons for selections on it or on the one that it merely repeats."""
    if figure.note and not figure.selections:
        return f" {_literal(figure.note)}"
    while not figure.selections and isinstance(figure.formula, Figure):
        figure = figure.formula
    return "".join(f" {_literal(selection.reason)}" for selection in figure.selections if selection.reason)


def _differences(result: Result, details: FilingDetails) -> str:
    selected = [
        f"{label}: {_quote(one)} indicated, {_quote(other)} selected.{_own_reasons(other)}"
        for label, one, other in _differing(result, "indicated_change", "selected_change")
    ]
    filed = [
        f"{label}: {_quote(one)} selected, {_quote(other)} filed."
        for label, one, other in _differing(result, "selected_change", "filed_change")
    ]
    meaning = "The indicated change is what the experience and the methods give. The selected change is the one "
    meaning += "that is adopted, after judgment and any limits that the method sets."
    if result.total("filed_change") is not None:
        meaning += " The filed change is what the revised pages achieve, once each entry has been capped and rounded."
    return _paragraphs(
        meaning,
        _WHERE_SELECTED_DIFFERS if selected else "",
        _bullets(selected),
        "The filed change departs from the selected as follows." if filed else "",
        _bullets(filed),
        "" if selected or filed else "No segment of the summary shows a difference between them.",
    )


def _source_data(result: Result, details: FilingDetails) -> str:
    titles = [exhibit.title for exhibit in result.exhibits.values() if exhibit.name.startswith(DATA_PREFIX)]
    listed = "The tables of data behind the review, and its assumptions, are listed under Scope of the review."
    return _paragraphs(" ".join(filter(None, [_literal(result.heading.source), listed if titles else ""])))


def _scope(result: Result, details: FilingDetails) -> str:
    lines = [line for summary in summaries(result) for line in summary.details()]
    where = " for {{state}}" if result.heading.state else ""
    opening = f"{_literal(result.heading.type_title)} review{where}."
    if not lines:
        return opening
    labels = list(dict.fromkeys(_literal(line.label) for line in lines))
    return _paragraphs(f"{opening} Its summary covers:", _bullets(labels))


_PURPOSES = {
    Step.DEVELOPMENT: "Development estimates what the losses of each period will come to once all claims are settled.",
    Step.TREND: "Trend measures how costs move over time, and carries past experience to the period of the revision.",
    Step.EXPENSES: "Expenses are provided for from the ratios that past years show.",
    Step.ADJUSTMENTS: "Adjustments put the experience on the basis on which it is compared.",
    Step.MODELS: "Models are fitted to the experience, and shown beside it.",
    Step.CREDIBILITY: "Credibility sets how much weight the experience gets against its complement.",
    Step.INDICATION: "The indication compares the adjusted experience with what is charged now.",
    Step.RELATIVITIES: "Relativities share the change among territories or classes.",
    Step.FACTORS: "Factors are derived from those results, and compared with the ones now in force.",
    Step.LOSS_COSTS: "Revised loss costs or rates apply the selected changes to the current ones.",
    Step.IMPACT: "The impact shows what the revision does to the policies now in force.",
}


def _methods(result: Result, details: FilingDetails) -> str:
    steps = {exhibit.step for exhibit in result.exhibits.values()}
    return _paragraphs(
        "The review takes these steps. Each exhibit has a note on its method and the formulas of its columns.",
        "\n".join(f"- {purpose}" for step, purpose in _PURPOSES.items() if step in steps),
    )


def _selections(result: Result, details: FilingDetails) -> str:
    if not result.selections:
        return "No figure of this review has been changed by a selection."
    return (
        "A selection is a judgment on a figure that the method has computed. Each is listed here with the computed "
        "value, the value used and the reason. All that is calculated from a selected figure uses the selected value."
    )


SECTIONS = {
    section.key: section
    for section in (
        Section("key-message", "Key message", "What is filed and from when. It stands on the cover.", _key_message),
        Section("differences", "Indicated, selected and filed changes", "Why the three differ.", _differences),
        Section("source-data", "Source data", "Where the data come from, and how they were checked.", _source_data),
        Section("scope", "What is reviewed", "The coverages and segments that the review takes in.", _scope),
        Section("methods", "Methods", "The steps of the review, and any change of method.", _methods),
        Section("selections", "Selections", "What introduces the list of selections.", _selections),
    )
}
