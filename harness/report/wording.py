"""Figures as people read them. What does not exist is a dash, and never zero."""
from __future__ import annotations

import json
from typing import Any, Iterable, Iterator

from .document import Cell
from .run_model import Line

MISSING = "\N{EN DASH}"
TIMES = "\N{MULTIPLICATION SIGN}"
OWN_APPS = ("The apps that come with memobench are our own implementations of the papers' "
            "workloads, not the programs that the papers timed.")

SCALES = {
    "ns": [(1e9, "s"), (1e6, "ms"), (1e3, "\N{MICRO SIGN}s")],
    "bytes": [(2.0**30, "GiB"), (2.0**20, "MiB"), (2.0**10, "KiB")],
    "uJ": [(1e6, "J"), (1e3, "mJ")],
}
METRIC_TITLES = {"time": "Time", "cpu-time": "CPU time", "peak-memory": "Peak memory",
                 "code-size": "Code size", "compile-time": "Compile time",
                 "cycles": "Cycles", "instructions": "Instructions",
                 "branch-misses": "Branch misses", "l1-misses": "L1 cache misses",
                 "l2-misses": "L2 cache misses", "cache-misses": "Last-level cache misses",
                 "energy": "Energy", "energy-dram": "Energy of DRAM",
                 "energy-platform": "Energy of the platform"}


def three_digits(value: float) -> str:
    if abs(value) >= 100:
        return f"{value:,.0f}"
    return f"{value:#.3g}".rstrip(".") if value else "0"


def quantity(value: float | None, unit: str) -> str:
    if value is None:
        return MISSING
    for size, name in SCALES.get(unit, []):
        if value >= size:
            return f"{three_digits(value / size)}\N{NO-BREAK SPACE}{name}"
    return f"{three_digits(value)}\N{NO-BREAK SPACE}{unit}"


def ratio(value: float | None, basis: str = "measured") -> str:
    if value is None:
        return MISSING
    return f"{value:.3f}{TIMES}" + ("" if basis == "measured" else f" ({basis})")


def interval(low: float | None, high: float | None) -> str:
    if low is None or high is None:
        return MISSING
    return f"{low:.3f} to {high:.3f}"


def variant_name(line: Line) -> str:
    unmarked = line.is_noise_floor and "A/A" not in line.variant
    return f"{line.variant} (A/A)" if unmarked else line.variant


def metric_title(name: str) -> str:
    return METRIC_TITLES.get(name, name)


def flattened(value: Any, name: str = "", depth: int = 4) -> Iterator[tuple[str, str]]:
    """Any JSON as pairs of a name and a text: descriptions are open sets of keys."""
    if isinstance(value, dict) and depth:
        for key, member in value.items():
            yield from flattened(member, f"{name} {key.replace('_', ' ')}".strip(), depth - 1)
    elif isinstance(value, list) and depth and any(isinstance(item, dict) for item in value):
        for number, item in enumerate(value, 1):
            yield from flattened(item, f"{name} {number}", depth - 1)
    elif isinstance(value, list):
        yield name, ", ".join(map(plain, value)) or MISSING
    else:
        yield name, plain(value)


def plain(value: Any) -> str:
    if value is None:
        return "not known"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def bases(lines: Iterable[Line]) -> str:
    return ", ".join(dict.fromkeys(line.basis for line in lines))


def number_cell(value: float | None, form: str | None = None) -> Cell:
    if value is None:
        return Cell(MISSING)
    return Cell(form.format(value) if form else three_digits(value), (value,))


def ratio_cell(value: float | None) -> Cell:
    return Cell(ratio(value), (value,))


def interval_cell(low: float | None, high: float | None) -> Cell:
    return Cell(interval(low, high), (low, high))


def rate_cell(value: float | None) -> Cell:
    return number_cell(value, "{:.1%}")


def verdict_cell(verdict: str, note: str | None = None) -> Cell:
    return Cell(verdict or MISSING, (verdict, note), "verdict " + verdict.replace(" ", "-"), note)


def one_line(text: str) -> str:
    return "".join(character if character.isprintable() or character == "\N{NO-BREAK SPACE}"
                   else " " for character in text)
