"""Editing what the documents say: the filing's particulars, the actuary's statement and the narrative."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from exhibits import Finding, Result
from exhibits.render import narrative
from exhibits.render.filing_details import FilingDetails
from reviews.errors import NotReady, Refused
from reviews.models import Paperwork, Review, User
from reviews.services.base.validation import in_brief, require_storable, require_valid
from reviews.services.calculation import results
from reviews.services.editing.edit import changing, open_for_edit
from reviews.services.filing import document_data
from reviews.services.inputs import review_details

MAX_SECTION_LENGTH = 20_000
FIELDS = ("filing_number", *document_data.ENTERED)
_WITH_PLACEHOLDERS = {"rule_of_application": "Rule of application", "actuary_statement": "Actuary's statement"}
_CARRIED_OVER = ("organisation", "actuary_name", "actuary_qualifications")


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    help: str
    edited: bool
    text: str
    default: str
    printed: str
    """The text with its placeholders filled."""


@dataclass(frozen=True)
class Printed:
    """The wording with its placeholders filled."""

    facts: dict[str, str]
    calculated_for: str
    """The effective date of the assumptions, if the documents name another."""
    rule_of_application: str
    statement: str
    sections: list[Section]


def as_printed(result: Result, said: FilingDetails) -> Printed:
    facts, own_date = narrative.facts(result, said), narrative.facts(result)["effective_date"]
    return Printed(
        facts,
        "" if own_date == facts["effective_date"] else own_date,
        narrative.fill(said.rule_of_application, result, said),
        narrative.fill(said.actuary.statement, result, said),
        [_section(key, result, said) for key in narrative.SECTIONS],
    )


def sections(review: Review) -> list[Section]:
    return as_printed(figures_to_quote(review), said_by(review)).sections


def section(review: Review, key: str) -> Section:
    return _section(key, figures_to_quote(review), said_by(review))


def _section(key: str, result: Result, said: FilingDetails) -> Section:
    about, default = narrative.SECTIONS[key], narrative.default_text(key, result, said)
    text = said.narrative.get(key, default)
    return Section(
        key, about.title, about.help, key in said.narrative, text, default, narrative.fill(text, result, said)
    )


def placeholders(review: Review) -> dict[str, str]:
    """The commonest, each with what it prints now."""
    result = figures_to_quote(review)
    totals = (result.total(name) for name in ("indicated_change", "selected_change", "filed_change"))
    values = {each.address: each.text for each in totals if each is not None} | narrative.facts(result, said_by(review))
    return {"{{" + name + "}}": text for name, text in values.items() if text}


def said_by(review: Review) -> FilingDetails:
    return document_data.to_engine(document_data.printed(review))


def figures_to_quote(review: Review) -> Result:
    result = results.shown(review)
    if result is None:
        raise NotReady("The review has no figures to write about yet. Give it its data first.")
    return result


def entered(review: Review) -> dict[str, str | dt.date | None]:
    particulars = document_data.particulars_of(review)
    return {"filing_number": review.filing} | {name: getattr(particulars, name) for name in document_data.ENTERED}


def suggested(review: Review, user: User) -> dict[str, str]:
    """For a review with no organization yet: the names from its prior, or else from the user's latest review."""
    named = Paperwork.objects.filter(review__in=Review.objects.visible_to(user)).exclude(organisation="")
    if named.filter(review=review).exists():
        return {}
    source = named.filter(review__followers=review).first() or named.filter(review__owner=user).order_by("pk").last()
    return {name: getattr(source, name) for name in _CARRIED_OVER} if source else {}


def edit_particulars(
    *, review_id: int, actor: User, seen_version: int, values: Mapping[str, str | dt.date | None], reason: str = ""
) -> Review:
    """Change those of `FIELDS` that are given."""
    if unknown := sorted(set(values) - set(FIELDS)):
        raise Refused(f"The documents have no field {unknown[0]!r}. Use only: {', '.join(FIELDS)}.")
    values = {name: tidy(value) if isinstance(value, str) else value for name, value in values.items()}
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        review, particulars = change.review, document_data.particulars_of(change.review)
        if (number := values.get("filing_number")) is not None:
            change.recalculate = bool(review_details.put_details(change, {"filing": str(number)}, reason=reason))
        changed = [
            name for name in document_data.ENTERED if name in values and values[name] != getattr(particulars, name)
        ]
        for name in changed:
            before, after = (document_data.plain(side) for side in (getattr(particulars, name), values[name]))
            setattr(particulars, name, values[name])
            label = name.replace("_", " ").capitalize()
            change.record("wording.edited", subject=label, before=before, after=after, reason=reason)
        if changed:
            require_valid(particulars, *changed)
            particulars.save()
            texts = {label: getattr(particulars, name) for name, label in _WITH_PLACEHOLDERS.items() if name in changed}
            _require_known_placeholders(review, texts)
    return change.review


def edit_section(
    *, review_id: int, actor: User, seen_version: int, key: str, text: str | None, reason: str = ""
) -> Review:
    """An empty text leaves the section out. None, or the default text itself, lets it follow the review again."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    title = section_title(key)
    if text is not None:
        text = tidy(text)
        require_storable(text, label="text", max_length=MAX_SECTION_LENGTH)
        _require_known_placeholders(review, {title: text})
        if text == tidy(narrative.default_text(key, figures_to_quote(review), said_by(review))):
            text = None
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        particulars = document_data.particulars_of(change.review)
        before = particulars.narrative.pop(key, None)
        if text != before:
            particulars.narrative |= {} if text is None else {key: text}
            particulars.save()
            action = "wording.reset" if text is None else "wording.edited"
            change.record(action, subject=title, before=before, after=text, reason=reason)
    return change.review


def section_title(key: str) -> str:
    if key not in narrative.SECTIONS:
        raise Refused(f"The narrative has no section {key!r}. Use one of: {', '.join(narrative.SECTIONS)}.")
    return narrative.SECTIONS[key].title


def preview(review: Review, text: str) -> tuple[str, list[Finding]]:
    """How a text would print, and what is wrong with its placeholders."""
    require_storable(text, label="text", max_length=MAX_SECTION_LENGTH)
    result, said, text = figures_to_quote(review), said_by(review), tidy(text)
    return narrative.fill(text, result, said), list(_faults({"The text": text}, result, said))


def broken_placeholders(result: Result, said: FilingDetails) -> list[Finding]:
    """Those that were sound when saved, but whose figure or detail has gone since."""
    texts = {narrative.SECTIONS[key].title: text for key, text in said.narrative.items()}
    others = (said.rule_of_application, said.actuary.statement)
    return list(_faults(texts | dict(zip(_WITH_PLACEHOLDERS.values(), others, strict=True)), result, said))


def tidy(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").strip()


def _require_known_placeholders(review: Review, texts: Mapping[str, str]) -> None:
    if any("{{" in text for text in texts.values()):
        said = document_data.to_engine(document_data.present(review))
        if faults := list(_faults(texts, figures_to_quote(review), said)):
            raise Refused(in_brief(faults), findings=faults)


def _faults(texts: Mapping[str, str], result: Result, said: FilingDetails) -> Iterator[Finding]:
    facts = narrative.facts(result, said)
    for title, text in texts.items():
        for name in narrative.unknown_placeholders(text, result, said):
            remedy = (
                "Close it with two braces, and name a figure that is not blank, by the address at the foot of its "
                f"panel, or one of: {', '.join(facts)}."
            )
            if facts.get(name) == "":
                remedy = f"The review has no {name.replace('_', ' ')}: give it one, or take the placeholder out."
            yield Finding(f"{title} quotes {{{{{name[:200]}}}}}, which has no value.", remedy)
