"""A table as CSV, Markdown and LaTeX. In each, a user's text stays text."""
from __future__ import annotations

import csv
import io
import re
from typing import Callable

from . import wording
from .document import Table, Value
from .latex_table import as_latex


def csv_field(value: Value) -> str:
    """As in summary.csv, an apostrophe keeps a spreadsheet from running a text as a formula."""
    if value is None or value == wording.MISSING:
        return ""
    if not isinstance(value, str):
        return f"{value:.12g}"
    return "'" + value if value.startswith(tuple("=+-@'\t\r")) else value


def as_csv(table: Table, _caption: str) -> str:
    keys = [key for column in table.columns for key in column.keys or [column.heading.lower()]]
    basis = [] if "basis" in keys or not table.basis else [table.basis]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(csv_field, keys + ["basis"] * len(basis)))
    for row in table.cells:
        values: list[Value] = []
        for column, cell in zip(table.columns, row):
            own = cell.values or (cell.full_text,)
            values += [*own, *[None] * (len(column.keys) - len(own))]
        writer.writerow(map(csv_field, [*values, *basis]))
    return text.getvalue()


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#@])", r"\\\1", wording.one_line(text))


def as_markdown(table: Table, caption: str) -> str:
    rows = [[markdown_text(column.heading) for column in table.columns],
            ["---:" if "number" in column.style else "---" for column in table.columns],
            *([markdown_text(cell.full_text) for cell in row] for row in table.cells)]
    return f"Table: {markdown_text(caption)}\n\n" + "".join(
        f"| {' | '.join(row)} |\n" for row in rows)


FORMATS: dict[str, Callable[[Table, str], str]] = {
    "csv": as_csv, "md": as_markdown, "tex": as_latex}
