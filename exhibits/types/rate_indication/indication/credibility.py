"""The credibility of an indication, by the square root rule on its claims, exposures or premium."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import BLANK, ONE, Expr
from exhibits.methods.credibility.credibility import computed_standard, is_fully_credible, square_root_rule, with_floor
from exhibits.methods.indication import indication as ind
from exhibits.types.rate_indication.indication.inputs import CLAIMS, EXPOSURES, PREMIUM
from exhibits.types.rate_indication.segment import Book

_FOR_CREDIBILITY = (
    "full_credibility",
    "probability",
    "error_margin",
    "severity_multiplier",
    "prior_effective_date",
    "indication_standard",
    "complement",
)
_VOLUME_LABELS = {EXPOSURES: "Exposures for credibility", PREMIUM: "On-level premium for credibility"}


def _volume_kind(book: Book) -> str:
    return str(book.calc.assumptions.optional("indication_volume", book.key) or CLAIMS)


def claims_standard(book: Book) -> Expr:
    """The claims that earn full credibility. Where nothing goes by that standard, it is blank and does not print."""
    has_own_standard = _volume_kind(book) != CLAIMS or book.calc.assumptions.is_set("indication_standard", book.key)
    if has_own_standard and not book.rows("rating_factors"):
        return BLANK
    return computed_standard(book.calc, book.key)["selected_standard"]


def credibility_columns(book: Book) -> list[Column]:
    kind, standard = _volume_kind(book), Column("standard", "Standard for full credibility", AMOUNT)
    if kind == CLAIMS:
        return [standard, ind.CREDIBILITY]
    credibility = Column("credibility", "Credibility", formula="√({volume} / {standard}), at most 1")
    return [Column("volume", _VOLUME_LABELS[kind], AMOUNT), standard, credibility]


def volume_in_words(book: Book) -> str:
    """When the complement counts, as the start of a sentence."""
    kind = _volume_kind(book)
    return "Where premium is small" if kind == PREMIUM else f"Where {kind} are few"


def put_credibility(book: Book, total: Line, standard: Expr) -> Figure:
    """``standard`` is the usual one, for claims."""
    calc, kind = book.calc, _volume_kind(book)
    kept = [line for line in total.exhibit.details() if line[book.ratio_column].kept]
    volume = total["claims"] if kind == CLAIMS else _put_volume(book, total, kept, kind)
    if volume.blank:
        credibility = total.put("credibility", ONE)
        if kind == CLAIMS:
            _require_all_or_no_claims(book, kept)
            _warn_of_no_claims(book, credibility)
        return credibility
    if kind != CLAIMS or calc.assumptions.is_set("indication_standard", book.key):
        standard = calc.assumptions.number("indication_standard", book.key)
        total.show("standard", standard)
    by_rule = square_root_rule(calc, book.key, volume, standard)
    return total.put("credibility", with_floor(calc, book.key, by_rule, volume))


def _put_volume(book: Book, total: Line, kept: list[Line], kind: str) -> Figure:
    """The kept years' exposures as given, or their on-level premium. Neither is trended."""
    amounts: dict[dt.date, Expr] = {}
    for line in kept:
        end = dt.date.fromisoformat(line.key)
        if kind == EXPOSURES:
            amounts[end] = book.experience[end]["exposures"]
        else:
            amounts[end] = book.calc.exhibits[f"premium.{book.key}"][line.key]["on_level"]
        if book.is_dormant(end):
            amounts[end] = fn.or_else(amounts[end], 0)
    volume = total.put("volume", fn.total(amounts.values()))
    if volume.blank and not total[book.ratio_column].blank:
        end = next(end for end, amount in amounts.items() if amount.blank)
        message = f"The credibility of '{book.key}' goes by {kind}, which the review year ending {end} lacks."
        raise book.experience[end].error(kind, message, "Fill it in, or choose another 'indication_volume'.")
    return volume


def _require_all_or_no_claims(book: Book, kept: list[Line]) -> None:
    lacking = [line.key for line in kept if line["claims"].blank]
    if len(lacking) < len(kept):
        message = f"The review year ending {lacking[0]} has no claims, although other years of '{book.key}' have."
        row = book.experience[dt.date.fromisoformat(lacking[0])]
        raise row.error("claims", message, "Fill it in, or empty the column for full credibility.")


def _warn_of_no_claims(book: Book, credibility: Figure) -> None:
    calc, key = book.calc, book.key
    if is_fully_credible(calc, key):
        return
    # Without any of these the analyst has not set out to weigh the experience, and the simplest review stays quiet.
    expects_weighting = any(calc.assumptions.is_chosen(name, key) for name in _FOR_CREDIBILITY)
    calc.stand_in(
        [credibility],
        f"The experience of '{key}' has no claim counts, so no standard applies and it is taken as fully credible.",
        "Add the claims of each year or set 'total_claims'. Or set 'min_credibility' to 1 if the experience needs no "
        "complement.",
        code="full-credibility",
        weight="check" if expects_weighting else "note",
        table="experience",
        column="claims",
    )
