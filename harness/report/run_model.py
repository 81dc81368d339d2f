"""The runs as harness/results/page.c hands them over: every figure and verdict is already there."""
from __future__ import annotations

import os
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Iterable, TypeVar

Item = TypeVar("Item")
Key = TypeVar("Key")


@dataclass(frozen=True)
class Line:
    """One line of summary.csv. A figure that does not exist is None."""
    app: str
    input: str
    variant: str
    baseline: str | None
    kind: str
    metric: str
    unit: str
    basis: str
    verdict: str
    reason: str | None
    ratio: float | None
    low: float | None
    high: float | None
    baseline_median: float | None
    variant_median: float | None
    calls: float | None
    hits: float | None
    pairs: int
    flagged: int
    outputs_differ: bool
    tolerance: float | None
    largest_error: float | None
    mean_error: float | None

    @property
    def is_noise_floor(self) -> bool:
        return self.kind == "noise-floor"


@dataclass(frozen=True)
class Mean:
    """The geometric mean of one variant's time speedups over an app's inputs."""
    app: str
    variant: str
    kind: str
    basis: str
    ratio: float | None
    inputs_measured: int
    inputs: int


@dataclass(frozen=True, eq=False)
class Run:
    label: str | None
    folder: Path
    description: dict[str, Any]  # run.json
    lines: list[Line]
    means: list[Mean]
    torn: bool
    samples: int
    flagged_samples: int
    flag_counts: dict[str, int]
    handed: dict[str, Any]  # all that page.c wrote, for the sections that have keys of their own
    gaps: list[str] = field(default_factory=list)  # the files that could not be read, and why

    @property
    def clocks_not_pinned(self) -> bool:
        return any(note["reason"].startswith("clocks not pinned")
                   for note in self.description["notes"])

    def idle_watts(self, metric: str) -> float | None:
        by_metric = self.description["machine"].get("idle_power_watts")
        watts = by_metric.get(metric) if isinstance(by_metric, dict) else None
        return watts if isinstance(watts, (int, float)) else None

    @property
    def times(self) -> list[Line]:
        """One line for each comparison."""
        return [line for line in self.lines if line.metric == "time"]


def read_run(entry: dict[str, Any]) -> Run:
    return Run(label=entry["label"], folder=Path(os.fsdecode(bytes(entry["folder"]))),
               description=entry["run"], lines=[Line(**line) for line in entry["lines"]],
               means=[Mean(**mean) for mean in entry["means"]], torn=entry["torn"],
               samples=entry["samples"], flagged_samples=entry["flagged_samples"],
               flag_counts=entry["flag_counts"], handed=entry)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Groups stand in the order in which they first appear."""
    groups: dict[Key, list[Item]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)
