"""Names that a shell, a spreadsheet or a markup would act on, from a config to every output."""
import csv
import html
import json
import re
import subprocess
from xml.etree import ElementTree

import pytest

KINDS = "experiment", "app", "input", "variant", "function", "label"
# Short, so that no chart abridges them. Run by a shell, they would leave a file called R.
NAMES = {kind: f"={kind[0]} \"'<b>$x$`>R`" for kind in KINDS}
COUNTS = {"functions": {NAMES["function"]: {"calls": 9, "hits": 7}}}
EXPERIMENT = {
    "name": NAMES["experiment"],
    "apps": [{"name": NAMES["app"], "run": "$OUT",
              "build": "echo 'int main(void) { return 0; }' | $CC $CFLAGS -o $OUT -xc -",
              "inputs": [{"name": NAMES["input"], "args": [NAMES["input"]]}]}],
    "variants": [{"name": NAMES["variant"], "flags": "-O1"}],
}


@pytest.fixture(scope="module")
def outputs(build, tmp_path_factory):
    """The folder of a report of two labelled runs, and what the command printed."""
    pytest.importorskip("matplotlib", reason="drawing needs python3-matplotlib")
    pytest.importorskip("jinja2", reason="drawing needs python3-jinja2")
    top = tmp_path_factory.mktemp("names")

    def memobench(*arguments):
        return subprocess.run([build / "bin/memobench", *arguments], cwd=top, text=True,
                              capture_output=True, timeout=300, check=True).stdout

    (top / "experiment.yaml").write_text(json.dumps(EXPERIMENT))
    memobench("run", "experiment.yaml", "--out", "run", "--rounds", "15")
    run = json.loads((top / "run/run.json").read_text())
    next(row for row in run["rows"] if row["variant"] == NAMES["variant"]).update(COUNTS)
    (top / "run/run.json").write_text(json.dumps(run))
    printed = memobench("report", "--out", "both", f"{NAMES['label']}=run", "other=run")
    assert not list(top.rglob("R"))
    return top / "both", printed


def joined(folder, pattern):
    return "\n".join(path.read_text("utf-8") for path in folder.rglob(pattern))


def missing(text, spell=str):
    return {kind for kind, name in NAMES.items() if spell(name) not in text}


@pytest.mark.slow
def test_names_stay_text_in_the_terminal_and_in_csv(outputs):
    folder, printed = outputs
    assert missing(printed) == {"experiment", "function"}
    cells = {cell for row in csv.reader(joined(folder, "*.csv").splitlines()) for cell in row}
    assert missing(cells, lambda name: "'" + name) == set()
    assert not [cell for cell in cells if cell.startswith("=")]


@pytest.mark.slow
def test_names_stay_text_in_the_page_and_its_charts(outputs):
    folder, _ = outputs
    page = joined(folder, "report.html")
    assert "<b>" not in page and missing(html.unescape(page)) == set()
    drawn = " ".join(element.text for path in folder.glob("figures/*.svg")
                     for element in ElementTree.parse(path).iterfind(".//{*}text"))
    assert missing(drawn) == {"experiment", "function"}


@pytest.mark.slow
def test_names_stay_text_in_markdown_and_latex(outputs):
    folder, _ = outputs
    markdown, latex = joined(folder, "*.md"), joined(folder, "*.tex").replace(r"\allowbreak{}", "")
    assert missing(markdown, lambda name: re.sub("([<>$`])", r"\\\1", name)) == set()
    tail = (r"\texttt{\char34}'\textless{}b\textgreater{}\$x\$"
            r"\textasciigrave{}\textgreater{}R\textasciigrave{}")
    assert missing(latex, lambda name: name[:3] + tail) == set()
    assert not re.search(r"<b>|\$x\$", markdown + latex)
