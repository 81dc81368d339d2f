"""The page's opening. It counts and picks among the verdicts, and judges nothing."""
from __future__ import annotations

from collections import Counter
from functools import partial
from typing import Any

from .. import calibration, means_chart, speedup_chart, wording
from ..document import Block, Cell, Column, Figure, Markup, Section, Table, for_each_run, numbers
from ..run_model import Line, Mean, Run, grouped
from . import claims

JUDGED = ("better", "worse", "same", "unclear")
EXAMPLE_FUNCTIONS = ("exp", "sin", "j0")  # cheap, middling and costly
MOST_OVERVIEW_SERIES = 12


def extremes(lines: list[Line], verdict: str) -> list[Line]:
    """Each app's line with this verdict that is furthest from 1, and the furthest of all first."""
    ranked = sorted((line for line in lines if line.verdict == verdict),
                    key=lambda line: line.ratio or 1.0, reverse=verdict == "better")
    return [members[0] for members in grouped(ranked, lambda line: line.app).values()]


def findings(run: Run) -> dict[str, Any]:
    # A model's or a simulator's time is no evidence of what pays on this machine.
    lines = [line for line in run.times if line.kind == "variant"
             and (line.basis == "measured" or line.ratio is None)]
    judged = [line for line in lines if line.verdict in JUDGED]
    floors = [line for line in run.times if line.is_noise_floor and line.low is not None]
    measured = calibration.of(run)
    crossings = [curve for curve in measured.hit_rate_curves if not measured.smoke
                 and curve.break_even.setup.way == "preload, direct"
                 and curve.break_even.setup.function in EXAMPLE_FUNCTIONS]
    crossings.sort(key=lambda curve: curve.break_even.function_ns)
    return {"run": run, "count": Counter(line.verdict for line in lines), "judged": len(judged),
            "apps": list(dict.fromkeys(line.app for line in judged)),
            "gains": extremes(judged, "better"), "losses": extremes(judged, "worse"),
            "floors": len(floors), "unsteady": sum(line.verdict != "same" for line in floors),
            "claims": Counter(claim["verdict"] for claim in claims.of(run)),
            "modelled_holds": sum((claim["verdict"], claim["basis"]) == ("holds", "modelled")
                                  for claim in claims.of(run)),
            "crossings": crossings}


def means_of(run: Run) -> list[Mean]:
    return [mean for mean in run.means if mean.kind == "variant" and mean.ratio]


def overview_means(means: list[Mean]) -> list[Mean]:
    """Among many variants, those of a few apps would leave the chart and its table mostly empty."""
    series = grouped(means, means_chart.series_name)
    if len(series) <= MOST_OVERVIEW_SERIES:
        return means
    most_apps = max(map(len, series.values()))
    return [mean for mean in means if 2 * len(series[means_chart.series_name(mean)]) > most_apps]


def mean_cell(mean: Mean | None) -> Cell:
    if not mean:
        return Cell(wording.MISSING)
    partial_mean = mean.inputs_measured < mean.inputs
    return Cell(wording.ratio(mean.ratio), (mean.ratio, mean.basis, mean.inputs_measured),
                note=f"{mean.inputs_measured} of {mean.inputs} inputs" if partial_mean else None)


def overview(runs: list[Run], run: Run) -> list[Block]:
    means = overview_means(means_of(run))
    if not means:
        return []
    caption = "Speedup of each app: the geometric mean over its inputs."
    if len(means) < len(means_of(run)):
        caption += " Variants that ran on few apps are left out; see those apps' sections."
    series = grouped(means, means_chart.series_name)
    rows: list[list[Cell | str]] = [
        [app, *(mean_cell(next((mean for mean in members if mean.app == app), None))
                for members in series.values())] for app in grouped(means, lambda mean: mean.app)]
    table = Table("overview", caption, ", ".join(dict.fromkeys(mean.basis for mean in means)),
                  [Column("App"), *(numbers(name, name, f"{name} basis", f"{name} inputs")
                                    for name in series)], rows)
    limits = speedup_chart.limits_around(mean.ratio for each in runs
                                         for mean in overview_means(means_of(each)))
    return [Figure(partial(means_chart.draw, means, limits, speedup_chart.variant_pens(runs)),
                   table)]


def build(runs: list[Run]) -> Section:
    return Section("answer", "The answer",
                   for_each_run(runs, lambda run: [Markup("answer.html", findings(run))])
                   + for_each_run(runs, partial(overview, runs)))
