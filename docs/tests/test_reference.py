"""The stored reference run still opens, and the manual's table of speedups is its table."""
import csv
import re
import subprocess

import pytest


@pytest.fixture
def reference(root):
    return root / "results/reference"


def test_report_draws_it_again(build, reference, tmp_path):
    pytest.importorskip("matplotlib", reason="drawing needs python3-matplotlib")
    pytest.importorskip("jinja2", reason="drawing needs python3-jinja2")
    subprocess.run([build / "bin/memobench", "report", "--out", tmp_path, reference], check=True,
                   capture_output=True)
    for name in "summary.csv", "claims.csv":
        assert (tmp_path / name).read_text() == (reference / name).read_text()
    assert (tmp_path / "figures/speedup-by-working-set.svg").exists()
    overview = (tmp_path / "tables/overview.csv").read_text().splitlines()[0].split(",")
    assert {"preload", "wrap", "regions"} <= set(overview) and "regions-lru-4" not in overview


def test_compare_reads_it(build, reference):
    done = subprocess.run([build / "bin/memobench", "compare", reference, reference], text=True,
                          capture_output=True)
    assert re.search(r"^atmi/step/pass +4\.986x +4\.986x .* identical$", done.stdout, re.M)
    assert "of 341 rows are precise enough" in done.stderr


def test_the_manual_gives_its_speedups(root, reference):
    with open(reference / "summary.csv", encoding="utf-8") as file:
        stored = {(line["app"], line["input"], line["variant"]):
                  "{:.2f} ({:.2f} to {:.2f})".format(*(float(line[column])
                                                       for column in ("ratio", "low", "high")))
                  for line in csv.DictReader(file) if line["metric"] == "time" and line["ratio"]}
    table = re.search(r"^\| App \|.*?\n\n", (root / "docs/results.md").read_text(), re.M | re.S)
    heading, _rule, *rows = ([cell.strip() for cell in line.split("|")[1:-1]]
                             for line in table[0].strip().splitlines())
    assert rows
    for app, name, *cells in rows:
        for column, cell in zip(heading[2:], cells):
            if cell and "†" not in cell:
                assert stored[app, name, column.split("`")[1]].startswith(cell), (app, name, column)
