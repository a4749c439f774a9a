"""Reading options that were given and had nothing to act on."""

from exhibits.intake.base.read_log import Reading

_WHY = {
    "sheet": "no sheet had to be chosen",
    "columns": "the file has no such header",
    "scale": "the file has no numbers in that column",
    "ages": "the file has no triangle whose ages are counted",
    "amounts": "the table is not a triangle",
    "periods": "no period of the file is written as a month or a date",
    "others": "the table is not a triangle",
}
"""The options that change figures wherever they apply, and why they would not. The rest only settle a doubt."""


def report_unused_options(reading: Reading) -> None:
    for option, value in reading.options.answers():
        if option in reading.questions or option in reading.used:
            continue
        why = _WHY.get(option.partition(".")[0])
        reading.warn(
            f'The reading option {option} = "{value}" has no effect: {why or "nothing in the file calls for it"}.',
            "Correct it or remove it.",
            code="option-not-used",
            weight="check" if why else "note",
        )
