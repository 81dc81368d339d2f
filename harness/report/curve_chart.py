"""Small panels of curves on shared axes: dots for what was measured, lines for what was not."""
from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, Callable, Iterable, Sequence, Tuple

from matplotlib.lines import Line2D

from . import chart_style, wording
from .chart_style import INK, MUTED, STAMP_INCHES, WIDTH_INCHES, Pen
from .document import Block, Figure, Table, for_each_run
from .run_model import Run

Points = Sequence[Tuple[float, float]]
Limits = Tuple[float, float]

NEVER = 1.15  # where a break-even hit rate that does not exist stands on its axis
LONGEST_NAME = 44


@dataclass(frozen=True)
class Series:
    name: str
    pen: Pen
    dots: Points = ()
    line: Points = ()


@dataclass(frozen=True)
class Axis:
    quantity: str
    unit: str
    # ratio, amount, count and decades are logarithmic; rate and rate-or-never run from 0 to 1
    scale: str

    @property
    def is_rate(self) -> bool:
        return self.scale.startswith("rate")

    @property
    def title(self) -> str:
        return f"{self.quantity} ({self.unit}{'' if self.is_rate else ', log scale'})"


SPEEDUP = Axis("speedup", wording.TIMES, "ratio")
HIT_RATE = Axis("hit rate", "% of calls", "rate")
ARGUMENTS = Axis("working set", "distinct arguments, 1k = 1,024", "count")


@dataclass(frozen=True)
class Curves:
    x: Axis
    y: Axis
    panels: dict[str, list[Series]]  # by title
    table: Table
    diagonal: bool = False  # x and y are the same quantity, and should agree

    @property
    def points(self) -> list[tuple[float, float]]:
        return [point for panel in self.panels.values() for series in panel
                for point in (*series.dots, *series.line)]


@dataclass(frozen=True)
class Layout:
    across: int
    tall: float  # inches
    gap: float  # inches, between rows
    x_ticks: int  # at most
    y_ticks: int
    dot_points: float


SINGLE = Layout(across=1, tall=2.8, gap=0, x_ticks=8, y_ticks=8, dot_points=5)
PAIRS = Layout(across=2, tall=1.35, gap=0.5, x_ticks=5, y_ticks=7, dot_points=3.4)
DENSE = Layout(across=5, tall=0.5, gap=0.2, x_ticks=3, y_ticks=3, dot_points=1.8)
MOST_IN_PAIRS = 12


@dataclass(frozen=True)
class Ruler:
    limits: Limits
    ticks: dict[float, str]


def limits_of(axis: Axis, values: Iterable[float]) -> Limits:
    if axis.is_rate:
        return -0.05, 1.05 if axis.scale == "rate" else NEVER + 0.07
    shown = [*values, *([0.9, 1.1] if axis.scale == "ratio" else [])]
    if axis.scale == "decades":
        shown = [10.0**math.floor(math.log10(min(shown))), 10.0**math.ceil(math.log10(max(shown)))]
    margin = max((max(shown) / min(shown)) ** 0.06, 1.0 if axis.scale == "ratio" else 1.4)
    return min(shown) / margin, max(shown) * margin


def size_label(count: float) -> str:
    for size, suffix in ((1 << 30, "G"), (1 << 20, "M"), (1 << 10, "k")):
        if count >= size:
            return f"{count / size:g}{suffix}"
    return f"{count:g}"


def ticks_of(axis: Axis, limits: Limits, most: int) -> dict[float, str]:
    if axis.is_rate:
        ticks = {percent / 100: str(percent)
                 for percent in range(0, 101, 25 if most > 3 else 50)}
        return ticks if axis.scale == "rate" else {**ticks, NEVER: "never"}
    if axis.scale == "count":
        powers = range(math.ceil(math.log2(limits[0])), math.floor(math.log2(limits[1])) + 1)
        step = max(1, math.ceil(len(powers) / most))
        return {2.0**power: size_label(2.0**power) for power in powers[::step]}
    if axis.scale == "decades":
        powers = range(math.ceil(math.log10(limits[0])), math.floor(math.log10(limits[1])) + 1)
        step = math.ceil(len(powers) / (most - 2))  # their labels are wide
        return {10.0**power: f"1e{power}" for power in powers[::step]}
    return {tick: f"{tick:g}" for tick in chart_style.log_ticks(*limits, most)}


def draw_series(axes: Any, series: Series, dot_points: float) -> None:
    pen = series.pen
    if series.line:
        axes.plot(*zip(*series.line), color=pen.colour, linewidth=1.2, linestyle=pen.dashes)
    if series.dots:
        axes.plot(*zip(*series.dots), color=pen.colour, linestyle="", marker=pen.marker,
                  markersize=dot_points, zorder=3)


def legend_entry(series: Series) -> Line2D:
    pen = series.pen
    return Line2D([], [], color=pen.colour, linewidth=1.2, markersize=4.5,
                  linestyle=pen.dashes if series.line else "",
                  marker=pen.marker if series.dots else "")


def draw_frame(axes: Any, curves: Curves, x: Ruler, y: Ruler) -> None:
    """The grid is one line, as matplotlib's own takes most of the time of a chart."""
    axes.set(xscale="linear" if curves.x.is_rate else "log", xlim=x.limits,
             yscale="linear" if curves.y.is_rate else "log", ylim=y.limits)
    strokes = [*(((tick, tick), y.limits) for tick in x.ticks),
               *((x.limits, (tick, tick)) for tick in y.ticks)]
    axes.plot([value for xs, _ in strokes for value in (*xs, math.nan)],
              [value for _, ys in strokes for value in (*ys, math.nan)],
              color=chart_style.GRID, linewidth=0.8, zorder=1)
    if curves.y.scale == "ratio":
        axes.plot(x.limits, x.limits if curves.diagonal else (1, 1), color=INK, linewidth=0.7)


def label_ticks(axis: Any, ruler: Ruler, shown: bool) -> None:
    axis.set_visible(shown)
    if shown:
        axis.set_ticks([], minor=True)
        axis.set_ticks(list(ruler.ticks), list(ruler.ticks.values()), size=8.5)


def draw(curves: Curves, x_limits: Limits, y_limits: Limits) -> Any:
    names = {series.name: chart_style.label(series.name, LONGEST_NAME)
             for panel in curves.panels.values() for series in panel}
    longest = max(map(len, names.values()))
    legend_columns = 3 if longest <= 13 else 2 if longest <= 26 else 1
    count = len(curves.panels)
    layout = SINGLE if count == 1 else PAIRS if count <= MOST_IN_PAIRS else DENSE
    down = math.ceil(count / layout.across)
    top = 0.42 + 0.185 * math.ceil(len(names) / legend_columns)
    bottom = 0.5 + STAMP_INCHES
    height = top + down * (layout.tall + layout.gap) - layout.gap + bottom
    figure = chart_style.new_figure(height)
    grid = figure.add_gridspec(down, layout.across, left=0.16, right=0.965, wspace=0.28,
                               bottom=bottom / height, top=1 - top / height,
                               hspace=layout.gap / layout.tall)
    x = Ruler(x_limits, ticks_of(curves.x, x_limits, layout.x_ticks))
    y = Ruler(y_limits, ticks_of(curves.y, y_limits, layout.y_ticks))
    handles = {}
    for index, (title, panel) in enumerate(curves.panels.items()):
        axes = figure.add_subplot(grid[index])
        draw_frame(axes, curves, x, y)
        label_ticks(axes.xaxis, x, layout is not DENSE or index + layout.across >= count)
        label_ticks(axes.yaxis, y, index % layout.across == 0)
        # With a given y, matplotlib does not measure every label to place the title.
        axes.set_title(chart_style.label(title, 40 // layout.across), weight="bold", loc="left",
                       size=8 if layout is DENSE else 9.5, pad=3, y=1)
        for series in panel:
            draw_series(axes, series, layout.dot_points)
            if series.dots or series.name not in handles:
                handles[series.name] = legend_entry(series)
    chart_style.add_legend(figure, list(handles.values()), list(names.values()), legend_columns)
    figure.supxlabel(curves.x.title, size=9.5, color=MUTED, y=STAMP_INCHES / height)
    figure.supylabel(curves.y.title, size=9.5, color=MUTED, x=0.04 / WIDTH_INCHES,
                     y=(bottom + height - top) / 2 / height)
    return figure


def figures(runs: list[Run], curves_of: Callable[[Run], Curves | None]) -> list[Block]:
    """A figure for each run that has the curves, all on the same axes; or else their table."""
    found = {run: curves for run in runs if (curves := curves_of(run)) and curves.table.rows}
    points = [point for curves in found.values() for point in curves.points]

    def figure(run: Run) -> list[Block]:
        curves = found[run]
        if not curves.points:
            return [curves.table]
        xs, ys = [x for x, _ in points], [y for _, y in points]
        if curves.diagonal:
            xs = ys = xs + ys
        return [Figure(partial(draw, curves, limits_of(curves.x, xs), limits_of(curves.y, ys)),
                       curves.table)]
    return for_each_run(found, figure)
