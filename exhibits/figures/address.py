"""Addresses: ``exhibit/row/column``. A slash within a part, as in the split limit 25/50, is written ``%2F``."""

_SLASH = "%2F"


def address_of(exhibit: str, row: str, column: str) -> str:
    """Join the parts of an address.

    >>> address_of("factors.auto.limit", "25/50", "selected")
    'factors.auto.limit/25%2F50/selected'
    """
    address = f"{exhibit}/{row}/{column}"
    if address.count("/") == 2:
        return address
    return "/".join(part.replace("/", _SLASH) for part in (exhibit, row, column))


def parts_of(address: str) -> tuple[str, str, str]:
    """The exhibit, row and column; empty for those that it lacks. A row's own slashes may be left as they are.

    >>> parts_of("factors.auto.limit/25/50/selected")
    ('factors.auto.limit', '25/50', 'selected')
    """
    exhibit, _, place = address.partition("/")
    row, _, column = place.rpartition("/") if "/" in place else (place, "", "")
    return exhibit.replace(_SLASH, "/"), row.replace(_SLASH, "/"), column.replace(_SLASH, "/")
