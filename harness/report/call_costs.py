"""microbench.json (docs/microbench.md) as charts of the cost of one call against the set's size."""
from __future__ import annotations

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib import ticker

from . import chart_style, wording
from .chart_style import MUTED, Pen
from .run_model import grouped

VERSION = 1
MAX_BYTES = 64 << 20
EMPTY_CALL = "empty call"
LIBM = "libm"
COST_TICKS_NS = [digit * 10.0**power for power in range(-1, 6) for digit in (1, 3)]

PATTERN_TITLES = {
    "in-order": "repeated in order",
    "each-repeated": "each one repeated",
    "cycle": "a cycle that holds each several times",
    "short-runs": "short runs of random order",
    "random": "at random",
    "never": "never repeated",
}


class Unreadable(Exception):
    """Its text names the file and the cause."""


@dataclass(frozen=True)
class Point:
    """A warm throughput row."""
    function: str
    pattern: str
    arguments: int
    ns: dict[str, float]  # by implementation


@dataclass(frozen=True)
class Target:
    description: str
    limit: str
    value: str
    verdict: str
    worst_row: str
    rows: str


@dataclass(frozen=True)
class FunctionCosts:
    name: str
    points: list[Point]
    chart: str | None


@dataclass(frozen=True)
class CallCosts:
    smoke: bool
    implementations: list[str]
    functions: list[FunctionCosts]
    targets: list[Target]
    skipped: int


def positive(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not 0 < value < 1e15:
        raise ValueError(f"{json.dumps(value)[:40]} is not a positive number")
    return float(value)


def read_point(row: dict[str, Any]) -> Point:
    results = {LIBM if name == "plain" else name: result
               for name, result in row["results"].items() if result}
    ns = {name: positive(result["ns"]) for name, result in results.items()
          if result["ns"] is not None}
    empty_ns = results.get(LIBM, {}).get("empty_ns")
    if empty_ns is not None:
        ns[EMPTY_CALL] = positive(empty_ns)
    arguments = int(positive(row["arguments"])) if row["arguments"] else 0
    return Point(str(row["function"]), str(row["pattern"]), arguments, ns)


def read_target(target: dict[str, Any]) -> Target:
    unit = str(target["unit"]).replace("x ", wording.TIMES + " ", 1)
    value = target["value"]
    # A row can miss by its share of hits alone, with a time that is within the limit.
    worst_row = "".join(f"{row['row']}, {row['hit_share']:.1%} hits" for row in target["worst"][:1])
    rows = f"{target['rows_met']:d} of {target['rows_measured']:d}"
    if target["rows_left_out"]:
        rows += f", {target['rows_left_out']:d} not run"
    return Target(str(target["description"]),
                  f"{target['bound'].replace('-', ' ')} {target['limit']:g} {unit}",
                  wording.MISSING if value is None else f"{value:.3f}", str(target["verdict"]),
                  worst_row, rows)


def size_label(arguments: float, _position: int = 0) -> str:
    for size, suffix in ((1 << 20, "M"), (1 << 10, "k")):
        if arguments >= size:
            return f"{arguments / size:g}{suffix}"
    return f"{arguments:g}"


def draw(points: list[Point], pens: dict[str, Pen]) -> str | None:
    """One panel for each pattern, two across. None where there is no curve to draw."""
    sized = [point for point in points if point.arguments and point.ns]
    patterns = grouped(sized, lambda point: point.pattern)
    if all(len(members) < 2 for members in patterns.values()):
        return None
    across = min(2, len(patterns))
    down = math.ceil(len(patterns) / across)
    names = list(dict.fromkeys(name for point in sized for name in point.ns))
    legend_inches = 0.22 * math.ceil(len(names) / 4)
    height = 0.55 + legend_inches + 1.55 * down
    figure = chart_style.new_figure(height)
    grid = figure.add_gridspec(down, across, left=0.13, right=0.96, bottom=0.52 / height,
                               top=1 - (0.32 + legend_inches) / height, hspace=0.55, wspace=0.27)
    costs = [ns for point in sized for ns in point.ns.values()]
    sizes = [point.arguments for point in sized]
    handles = {}
    for index, (pattern, members) in enumerate(patterns.items()):
        axes = figure.add_subplot(grid[index])
        members = sorted(members, key=lambda point: point.arguments)
        for name in names:
            known = [point for point in members if name in point.ns]
            handles[name], = axes.plot(
                [point.arguments for point in known], [point.ns[name] for point in known],
                color=pens[name].colour, marker=pens[name].marker, markersize=3.5, linewidth=1.2,
                linestyle=":" if name == EMPTY_CALL else "-", zorder=3 if name == "adaptive" else 2)
        axes.set_xscale("log", base=2)
        axes.set(yscale="log", xlim=(min(sizes) / 1.6, max(sizes) * 1.6),
                 ylim=(min(costs) / 1.5, max(costs) * 1.5))
        axes.minorticks_off()
        axes.xaxis.set_major_locator(ticker.FixedLocator([16**power for power in range(8)]))
        axes.xaxis.set_major_formatter(ticker.FuncFormatter(size_label))
        axes.yaxis.set_major_locator(ticker.FixedLocator(COST_TICKS_NS))
        axes.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        axes.tick_params(labelsize=8.5)
        axes.grid()
        axes.set_title(chart_style.label(pattern, 24), size=9.5, weight="bold", loc="left", pad=4)
    figure.legend(list(handles.values()), [" " + chart_style.label(name, 11) for name in handles],
                  loc="upper center", ncol=4, frameon=False, borderaxespad=0, columnspacing=1,
                  handletextpad=0.2)
    figure.supxlabel("distinct arguments (1k = 1,024)", size=9.5, color=MUTED, y=0.06 / height)
    figure.supylabel("ns a call", size=9.5, color=MUTED, x=0.005)
    return chart_style.data_url(figure)


def from_document(document: dict[str, Any]) -> CallCosts:
    if document["version"] != VERSION:
        raise ValueError(f"it has version {document['version']}, and this memobench reads "
                         f"version {VERSION}")
    points = [read_point(row) for row in document["rows"]
              if row["measure"] == "throughput" and row["start"] == "warm"]
    # Ours first, so that it has the first colour.
    strategies = sorted({name for point in points for name in point.ns} - {LIBM, EMPTY_CALL},
                        key=lambda name: (name != "adaptive", name))
    pens = {**chart_style.pens_for(strategies), LIBM: Pen(chart_style.INK, "x"),
            EMPTY_CALL: Pen(MUTED, "_")}
    functions = [FunctionCosts(name, members, draw(members, pens))
                 for name, members in grouped(points, lambda point: point.function).items()]
    return CallCosts(document["mode"] == "smoke", [LIBM, *strategies, EMPTY_CALL], functions,
                     [read_target(target) for target in document["targets"]],
                     len(document["skipped"]))


def read(folder: Path) -> CallCosts | None:
    path = folder / "microbench.json"
    if not path.is_file():
        return None
    try:
        if path.stat().st_size > MAX_BYTES:
            raise ValueError(f"larger than the limit of {MAX_BYTES >> 20} MiB")
        return from_document(json.loads(path.read_bytes()))
    except json.JSONDecodeError as error:
        raise Unreadable(f"{path.name}:{error.lineno}: not valid JSON: {error.msg}") from error
    except KeyError as error:
        raise Unreadable(f"{path.name}: {error} is missing") from error
    except (TypeError, AttributeError, RecursionError) as error:
        raise Unreadable(f"{path.name}: not in the form of docs/microbench.md: {error}") from error
    except (OSError, ValueError) as error:
        raise Unreadable(f"{path.name}: {error}") from error
