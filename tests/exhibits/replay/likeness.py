"""Comparing two results in everything that they hold, so that a field added later is compared too."""

from exhibits.figures.explain import explain
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Solved
from exhibits.figures.serialization import keys


class Spelling(dict):
    """Gives each expression a stand-in that is equal for equal formulas. A figure stands for itself."""

    def __init__(self, result):
        self.result = result

    def __missing__(self, expr):
        if isinstance(expr, Figure):
            listed = self.result.figure(expr.address)
            # A formula must read this result's own figure, and not its counterpart in an earlier result.
            assert listed is expr or expr.exhibit not in self.result.exhibits.values(), expr.address
            spelled = (expr.address, listed is expr, expr.value)
        elif isinstance(expr, Call):
            spelled = (expr.operation, expr.value, hash(tuple(self[arg] for arg in expr.args)))
        elif isinstance(expr, Solved):
            if expr.inputs not in self:
                self[expr.inputs] = hash(tuple(self[each] for each in expr.inputs))
            spelled = (expr.method, expr.value, self[expr.inputs])
        else:
            spelled = repr(expr.value)
        self[expr] = spelled
        return spelled


def contents(result):
    """All that a result holds, by name."""
    spelling = Spelling(result)
    found = keys.RESULT.write(result, spelling)
    del found["recording"]
    # Checks on selections are recorded only for the selections that a calculation has.
    found["checks"] = [check for check in found["checks"] if not check["finding"]]
    found["exhibits"] = list(result.exhibits)
    found["figures"] = list(result.figures.items())
    for name, exhibit in result.exhibits.items():
        cells = [(place, cell if isinstance(cell, str) else spelling[cell]) for place, cell in exhibit.cells.items()]
        columns = [keys.COLUMN.write(column, spelling) for column in exhibit.columns.values()]
        found[name, "exhibit"] = (keys.EXHIBIT.write(exhibit, spelling), columns, exhibit.rows, exhibit.charts, cells)
        for figure in exhibit.figures():
            facts = keys.FIGURE.write(figure, spelling)
            found[figure.address] = (facts, figure.format, figure.selections, spelling[figure.formula])
            found[figure.address, "final"] = spelling[figure.final]
    return found


def explanation(result, address):
    shown = explain(result, result.figure(address))
    inputs = [(figure.address, figure.text) for figure in shown.inputs]
    sources = [(source.table, source.rows) for source in shown.sources]
    return shown.words, shown.numbers, shown.methods, inputs, sources, [figure.address for figure in shown.feeds]


def assert_alike(result, expected):
    found, wanted = contents(result), contents(expected)
    assert found.keys() == wanted.keys()
    for name in wanted:
        assert found[name] == wanted[name], name
