"""A third party's review type, written with the public names of release 0.1.0. It uses every step and operation."""

from exhibits import toolkit as tk

fn = tk.fn

BOOK = tk.TableSpec(
    "book",
    "The book",
    "Premium and losses by segment.",
    (tk.code("segment", "A part of the book."), tk.number("premium", "Earned."), tk.number("losses", "Ultimate.")),
    key=("segment",),
    required=True,
)
TARGET = tk.Assumption("target", "Target loss ratio", "What rates should produce.", default=0.5)
EFFECTIVE_DATE = tk.Assumption("effective_date", "Effective date", "When it applies.", tk.Takes.DATE, on=())


def formulas(xs, ys):
    x, y = xs[0], ys[0]
    return [
        *(x + y, x - y, x * y, x / y, x**0.5, -x),
        *(x < y, x <= y, x > y, x >= y, fn.equal(x, y), fn.unequal(x, y)),
        *(fn.all_of(x < y, x > y), fn.any_of(x < y, x > y), fn.negation(x < y), fn.when(x < y, x, y)),
        *(fn.absolute(y - x), fn.exp(y / x), fn.ln(x), fn.sqrt(x), fn.normal_quantile(y / x)),
        *(fn.rounded(x / y, 2), fn.floor(x / y), fn.ceiling(x / y), fn.lesser(x, y), fn.greater(x, y)),
        *(fn.total(xs), fn.total_present(xs), fn.average(xs), fn.median(xs), fn.lowest(xs), fn.highest(xs)),
        *(fn.sumproduct(xs, ys), fn.mean(xs, ys), fn.slope(ys, xs), fn.intercept(ys, xs), fn.r_squared(ys, xs)),
        *(fn.is_number(x), fn.or_else(tk.BLANK, y), fn.count(xs), x + tk.BLANK, tk.Solved(0.25, "a fit", xs)),
    ]


def show_operations(calc, rows):
    exhibit = calc.exhibit("operations", "Operations", tk.Step.MODELS, [tk.Column("value", "Value")])
    premiums, losses = [row["premium"] for row in rows], [row["losses"] for row in rows]
    for number, formula in enumerate(formulas(premiums, losses), 1):
        exhibit.row(str(number)).put("value", formula)


def show_steps(calc, figure):
    for step in tk.Step:
        name = step.name.lower().replace("_", "-")
        exhibit = calc.exhibit(f"step.{name}", f"An exhibit of {name}", step, [tk.Column("value", "Value")])
        exhibit.row("only").put("value", figure, note="A footnote.")


def calculate(calc):
    rows = calc.rows("book")
    columns = [
        tk.Column("ratio", "Loss ratio", tk.PERCENT, excludable=True),
        tk.Column("indicated", "Indicated change", tk.CHANGE, "{ratio} / target − 1"),
        tk.Column("selected", "Selected change", tk.CHANGE, freezable=True),
    ]
    exhibit = calc.exhibit("changes", "Changes", tk.Step.INDICATION, columns, row_heading="Segment")
    exhibit.charts.append(tk.Chart("Loss ratios", (tk.Series("ratio", "bars"),)))
    lines = []
    for row in rows:
        segment = row.text("segment")
        line = exhibit.row(segment, calc.name(segment))
        ratio = line.put("ratio", row["losses"] / row["premium"])
        calc.require(ratio >= 0, "Losses are negative.", "Correct them.")
        indicated = line.put("indicated", ratio / calc.assumptions.number("target", segment) - 1)
        selected = line.put("selected", indicated, judgment=True)
        calc.deliver(selected)
        lines.append(tk.SummaryLine(segment, row["premium"], indicated, selected))
    average = exhibit.summary_row().put("ratio", fn.average(tk.kept(exhibit.column("ratio"))))
    calc.deliver(average)
    calc.warn("The data are invented.", "Use them only in tests.", table="book", row=2)
    tk.summarize(calc, lines, tk.Column("premium", "Premium", tk.AMOUNT))
    show_operations(calc, rows)
    show_steps(calc, average)


REVIEW_TYPE = tk.ReviewType(
    "every-step",
    "Every step",
    "For tests.",
    tables=(BOOK,),
    assumptions=(TARGET, EFFECTIVE_DATE, tk.ROUND_SUBTOTALS),
    calculate=calculate,
)
