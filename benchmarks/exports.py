"""The largest example exports its PDF and its workbook in under 10 seconds.

The peers are the two libraries alone, each given the same figures as one bare table.
"""

import io
import json
import sys
import time
from itertools import zip_longest

import exhibits
from exhibits.examples import example_names, load_example
from exhibits.render.pdf import render_pdf
from exhibits.render.workbook import render_workbook

TARGET_SECONDS = 10
COLUMNS = 8


def bare_pdf(result):
    import typst

    source = f"#set text(8pt)\n#table(columns: {COLUMNS}, stroke: none, ..json(bytes(sys.inputs.cells)))"
    cells = json.dumps([figure.text for figure in result.all_figures()])
    return typst.compile(source.encode(), sys_inputs={"cells": cells}, pdf_tags=False)


def bare_workbook(result):
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(zip_longest(*[iter(result.figures.values())] * COLUMNS)):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def timed(name, export, result):
    wall, cpu = time.perf_counter(), time.process_time()
    size = len(export(result))
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{name:24}{wall:6.2f} s  ({cpu:.2f} s of CPU, {size / 1e6:.2f} MB)")
    return wall


def main():
    results = {name: exhibits.calculate(load_example(name)).raise_for_errors() for name in example_names()}
    name = max(results, key=lambda name: len(results[name].figures))
    largest = results.pop(name)
    results.clear()
    print(f"{name}: {len(largest.figures):,} figures in {len(largest.exhibits)} exhibits")
    both = timed("PDF", render_pdf, largest) + timed("Workbook", render_workbook, largest)
    timed("Peer: Typst alone", bare_pdf, largest)
    timed("Peer: XlsxWriter alone", bare_workbook, largest)
    print(f"{'Both exports':24}{both:6.2f} s  (target: under {TARGET_SECONDS} s)")
    return int(both >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
