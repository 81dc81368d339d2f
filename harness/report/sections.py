"""Arranges the summary's lines for the page. It counts and picks, and judges nothing."""
from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

from . import chart_style, speedup_chart
from .run_model import Line, Mean, Run, grouped


@dataclass(frozen=True)
class Answer:
    run: Run
    verdicts: Counter[str]  # of the variants against their baselines
    judged: int
    best: Line | None
    worst: Line | None
    unsteady_floors: list[Line]  # A/A rows whose verdict is not "same"
    floors: int


@dataclass(frozen=True)
class MeansTable:
    run: Run
    variants: list[str]
    apps: dict[str, dict[str, Mean]]


@dataclass(frozen=True)
class Panel:
    """One app in one run."""
    run: Run
    chart: str | None
    times: dict[str, list[Line]]  # by input
    other_metrics: dict[str, dict[str, list[Line]]]  # by metric, then input
    counted_rows: list[dict[str, Any]]


@dataclass(frozen=True)
class App:
    name: str
    about: str | None
    panels: list[Panel]


@dataclass(frozen=True)
class Problem:
    verdict: str
    reason: str
    lines: list[Line]


def answer(run: Run) -> Answer:
    """A model's or a simulator's time is no evidence of what pays on this machine."""
    lines = [line for line in run.times if line.kind == "variant"
             and (line.basis == "measured" or line.ratio is None)]
    verdicts = Counter(line.verdict for line in lines)
    floors = [line for line in run.times if line.is_noise_floor and line.low is not None]
    ranked = sorted(lines, key=lambda line: line.ratio or 1.0)
    return Answer(
        run, verdicts, sum(verdicts[name] for name in ("better", "worse", "same", "unclear")),
        next((line for line in reversed(ranked) if line.verdict == "better"), None),
        next((line for line in ranked if line.verdict == "worse"), None),
        [line for line in floors if line.verdict != "same"], len(floors))


def means_table(run: Run) -> MeansTable:
    means = [mean for mean in run.means if mean.kind == "variant"]
    if all(mean.ratio is None for mean in means):
        means = []
    return MeansTable(run, list(dict.fromkeys(mean.variant for mean in means)),
                      {app: {mean.variant: mean for mean in members}
                       for app, members in grouped(means, lambda mean: mean.app).items()})


def by_input(lines: list[Line]) -> dict[str, list[Line]]:
    order = {"baseline": 0, "variant": 1, "extra": 2, "noise-floor": 3}
    return {name: sorted(members, key=lambda line: order[line.kind])
            for name, members in grouped(lines, lambda line: line.input).items()}


def apps(runs: list[Run]) -> list[App]:
    pens = chart_style.pens_for(line.variant for run in runs for line in run.lines
                                if line.kind == "variant")
    lines = [grouped(run.lines, lambda line: line.app) for run in runs]
    counted = [grouped((row for row in run.description["rows"] if row.get("functions")),
                       lambda row: str(row["app"])) for run in runs]
    sections = []
    for name in dict.fromkeys(app for of_run in lines for app in of_run):
        # Runs that stand side by side share one axis.
        limits = speedup_chart.axis_limits(
            line for of_run in lines for line in of_run.get(name, [])
            if line.metric == "time" and line.kind != "extra")
        panels = []
        for run, lines_of_run, counted_in_run in zip(runs, lines, counted):
            metrics = grouped(lines_of_run.get(name, []), lambda line: line.metric)
            times = metrics.pop("time", [])
            if times:
                others = {metric: by_input(members) for metric, members in metrics.items()
                          if any(line.variant_median is not None for line in members)}
                panels.append(Panel(run, speedup_chart.draw(times, limits, pens), by_input(times),
                                    others, counted_in_run.get(name, [])))
        abouts = (run.description["apps"].get(name, {}).get("about") for run in runs)
        sections.append(App(name, next(filter(None, abouts), None), panels))
    return sections


def problems(run: Run) -> list[Problem]:
    """Rows that share a reason are listed together, the gravest first."""
    order = ["wrong", "failed", "skipped"]
    lines = sorted((line for line in run.times if line.verdict in order),
                   key=lambda line: order.index(line.verdict))
    return [Problem(verdict, reason, members) for (verdict, reason), members
            in grouped(lines, lambda line: (line.verdict, line.reason or "")).items()]
