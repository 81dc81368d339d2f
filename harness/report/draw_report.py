"""Reads summarised runs on standard input, and writes report.html on standard output.

`memobench report` starts it; harness/results/page.c is the other side.
"""
from __future__ import annotations

import json
import sys
from pathlib import Path

import jinja2

from . import call_costs, sections, wording
from .run_model import Run, read_run

DRAWN_WITH_A_GAP = 3


def page_template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True,
        undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.globals.update(wording=wording, pattern_titles=call_costs.PATTERN_TITLES)
    return environment.get_template("report.html")


def main() -> int:
    runs = [read_run(entry) for entry in json.load(sys.stdin.buffer)]
    costs: list[tuple[Run, call_costs.CallCosts]] = []
    gaps: list[tuple[Run, str]] = []
    for run in runs:
        try:
            of_run = call_costs.read(run.folder)
        except call_costs.Unreadable as error:
            print(f"{run.folder}/{error}", file=sys.stderr)
            gaps.append((run, str(error)))
        else:
            if of_run:
                costs.append((run, of_run))
    page = page_template().render(
        runs=runs, answers=[sections.answer(run) for run in runs],
        means=[sections.means_table(run) for run in runs], apps=sections.apps(runs),
        problems=[(run, sections.problems(run)) for run in runs], costs=costs, gaps=gaps)
    sys.stdout.buffer.write(page.encode(errors="replace") + b"\n")
    return DRAWN_WITH_A_GAP if gaps else 0


if __name__ == "__main__":
    sys.exit(main())
