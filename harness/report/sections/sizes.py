"""Speedup against the working set, and against the table's size."""
from __future__ import annotations

import re

from .. import calibration, curve_chart, wording
from ..calibration import SizeCurve
from ..chart_style import pen_of_way, pens_for
from ..comparison_table import INTERVAL
from ..curve_chart import ARGUMENTS, SPEEDUP, Axis, Curves, Series
from ..document import Cell, Column, Paragraph, Section, Table, introduced, numbers
from ..run_model import Line, Run, grouped

ENTRIES = Axis("table size", "entries, 1k = 1,024", "count")
ORDERS = {"in-order": "in order", "random": "at random"}


def panel_title(curve: SizeCurve) -> str:
    count = f"{curve_chart.size_label(curve.arguments)} " if curve.arguments else ""
    return f"{curve.setup.function}, {count}{ORDERS.get(curve.order, curve.order)}"


def size_curves(curves: list[SizeCurve], x: Axis, size: Column, name: str, caption: str) -> Curves:
    panels = grouped(curves, panel_title)
    rows: list[list[Cell | str]] = [
        [title, curve.setup.way, wording.number_cell(point.x, "{:,.0f}"),
         wording.rate_cell(point.hit_rate), wording.ratio_cell(point.speedup),
         wording.ratio_cell(point.predicted_speedup)]
        for title, members in panels.items() for curve in members for point in curve.points]
    return Curves(
        x, SPEEDUP,
        {title: [Series(curve.setup.way, pen_of_way(curve.setup.way),
                        *calibration.dots_and_line(curve.points)) for curve in members]
         for title, members in panels.items()},
        Table(name, f"{caption} Dots are measured, and lines are modelled.", "measured, modelled",
              [Column("Calls"), Column("Curve"), size, numbers("Hit rate", "hit_rate"),
               numbers("Measured", "measured_speedup"), numbers("Modelled", "modelled_speedup")],
              rows, grouped=True, folded=True))


def by_working_set(run: Run) -> Curves:
    return size_curves(calibration.of(run).working_set_curves, ARGUMENTS, numbers("Arguments"),
                       "speedup-by-working-set", "Speedup by the number of distinct arguments.")


def by_table_size(run: Run) -> Curves:
    return size_curves(calibration.of(run).table_size_curves, ENTRIES, numbers("Entries"),
                       "speedup-by-table-size", "Speedup by the table's size, for the number of "
                       "distinct arguments that each panel names.")


def sized_lines(run: Run) -> list[tuple[str, int, Line]]:
    """Variants named FAMILY-N that set MEMO_ENTRIES to N, where a family has several sizes."""
    sized = {variant["name"]: (match[1], int(match[2]))
             for variant in (run.description.get("experiment") or {}).get("variants", [])
             if isinstance(variant, dict)
             and (match := re.fullmatch(r"(.+)-([1-9][0-9]{0,11})", variant.get("name", "")))
             and variant.get("env", {}).get("MEMO_ENTRIES") == match[2]}
    families = [family for family, _ in sized.values()]
    return [(*sized[line.variant], line) for line in run.times
            if line.kind == "variant" and line.variant in sized and line.ratio
            and families.count(sized[line.variant][0]) > 1]


def apps_by_table_size(run: Run) -> Curves:
    lines = sized_lines(run)
    pens = pens_for(family for family, _, _ in lines)
    panels = grouped(lines, lambda each: f"{each[2].app}/{each[2].input}")
    rows: list[list[Cell | str]] = [
        [title, family, wording.number_cell(entries, "{:,}"),
         wording.rate_cell((line.hits or 0) / line.calls if line.calls else None),
         wording.ratio_cell(line.ratio), wording.interval_cell(line.low, line.high)]
        for title, members in panels.items() for family, entries, line in members]
    return Curves(
        ENTRIES, SPEEDUP,
        {title: [Series(family, pens[family],
                        [(entries, line.ratio) for _, entries, line in dots if line.ratio])
                 for family, dots in grouped(members, lambda each: each[0]).items()]
         for title, members in panels.items()},
        Table("apps-by-table-size", "Speedup of the apps by the table's size.",
              wording.bases(line for _, _, line in lines),
              [Column("App and input"), Column("Variants"), numbers("Entries"),
               numbers("Hit rate", "hit_rate"), numbers("Speedup"), INTERVAL],
              rows, grouped=True, folded=True))


def build(runs: list[Run]) -> Section:
    return Section("sizes", "Working set and table size", introduced(
        curve_chart.figures(runs, by_working_set) + curve_chart.figures(runs, by_table_size)
        + curve_chart.figures(runs, apps_by_table_size),
        Paragraph("A table that is too small for the arguments misses, and one that is too large "
                  "for the cache is slow to hit. The strategy direct is the thesis's table of "
                  "fixed size. The strategy adaptive grows, and steps aside where it cannot win.")))
