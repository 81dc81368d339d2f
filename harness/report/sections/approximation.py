"""What the variants with a tolerance gain, and what they give up for it."""
from __future__ import annotations

from .. import chart_style, curve_chart, wording
from ..curve_chart import SPEEDUP, Axis, Curves, Series
from ..document import Cell, Column, Paragraph, Section, Table, introduced, numbers
from ..run_model import Line, Run, grouped

ERROR = Axis("error", "fraction of the baseline's number", "decades")
PENS = chart_style.pens_for(["largest error", "mean error"])
DRAWN_ERRORS = (1e-100, 1e100)  # keeps the axis within what a float holds


def table_of(lines: list[Line]) -> Table:
    rows: list[list[Cell | str]] = [
        [line.app, line.input, line.variant,
         Cell(wording.ratio(line.ratio, line.basis), (line.ratio,)),
         wording.interval_cell(line.low, line.high),
         *(wording.number_cell(error, "{:.3g}")
           for error in (line.largest_error, line.mean_error, line.tolerance)),
         wording.verdict_cell(line.verdict)] for line in lines]
    return Table("approximation", "Speedup against the error of the output.", wording.bases(lines),
                 [Column("App"), Column("Input"), Column("Variant"), numbers("Speedup"),
                  numbers("95% interval", "low", "high"), numbers("Largest error"),
                  numbers("Mean error"), numbers("Tolerance"),
                  Column("Verdict", ("verdict", "note"))], rows)


def series_of(name: str, errors: list[tuple[float | None, Line]]) -> Series:
    return Series(name, PENS[name], dots=[
        (error, line.ratio) for error, line in errors
        if error and DRAWN_ERRORS[0] < error < DRAWN_ERRORS[1] and line.ratio
        and line.basis == "measured"])


def curves(run: Run) -> Curves:
    lines = [line for line in run.times if line.kind == "variant" and line.tolerance is not None
             and line.verdict != "skipped"]
    panels = {}
    for title, members in grouped(lines, lambda line: f"{line.app}/{line.input}").items():
        panel = [series_of("largest error", [(line.largest_error, line) for line in members]),
                 series_of("mean error", [(line.mean_error, line) for line in members])]
        if panel[0].dots:
            panels[title] = panel
    return Curves(ERROR, SPEEDUP, panels, table_of(lines))


def build(runs: list[Run]) -> Section:
    return Section("approximation", "Speedup against error", introduced(
        curve_chart.figures(runs, curves),
        Paragraph("These variants state a tolerance, so their output was compared with the "
                  "baseline's number by number. Each has two dots at the height of its speedup: "
                  "the mean and the largest error of those numbers. One that had no error, or went "
                  "beyond its tolerance, is in the table alone.")))
