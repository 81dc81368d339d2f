"""figures/ and tables/, and the curves, claims and predictions in them."""
import csv
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

CURVES = ["speedup-by-hit-rate", "speedup-by-hit-rate-others", "break-even-by-cost",
          "speedup-by-working-set", "speedup-by-table-size", "preload-against-inlined",
          "software-against-hardware", "model-against-clock"]


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def texts(path):
    return [element.text.strip() for element in ElementTree.parse(path).iterfind(".//{*}text")]


def stems(folder, extension):
    return {path.stem for path in folder.glob(f"*.{extension}")}


def test_all_that_the_page_shows_is_written_in_every_format(both):
    page = (both / "report.html").read_text()
    named = re.findall(r"<strong>(Figure|Table) \d+\.</strong>.*?<code>(.*?)</code>", page, re.S)
    figures = {name for kind, name in named if kind == "Figure"}
    assert {f"{name}-intel" for name in CURVES} <= figures and len(figures) == page.count("<img")
    for extension in "svg", "pdf":
        assert stems(both / "figures", extension) == figures
    for extension in "csv", "md", "tex":
        assert stems(both / "tables", extension) == {name for _, name in named}
    assert len(named) == page.count("<table")


def test_every_chart_names_its_basis_and_the_unit_of_each_axis(both):
    for path in (both / "figures").glob("*.svg"):
        drawn = texts(path)
        assert any(re.match("(intel|arm); basis: .*measured", text) for text in drawn), path
        titles = [text for text in drawn
                  if re.search(r" \((×|%|ns|entries|distinct arg|fraction)", text)]
        rows_are_names = re.match("overview|speedup-(solver|pricer)", path.name)
        assert len(titles) == (1 if rows_are_names else 2), path


def test_published_curves_are_marked_and_follow_from_their_constants(both):
    assert {"Ivy Bridge, preload (published)", "Cortex-A9, preload (published)"} <= set(
        texts(both / "figures/speedup-by-hit-rate-intel.svg"))
    exp = {row["hit_rate"]: float(row["published_speedup"])
           for row in rows(both / "tables/speedup-by-hit-rate-intel.csv")
           if row["function"] == "exp" and row["curve"].startswith("Ivy")}
    # A call of 90 ns, a hit of 30, and 55 more for a miss.
    assert [exp["0"], exp["0.5"], exp["1"]] == pytest.approx([90 / 145, 90 / 87.5, 3])
    assert [float(row["equation2"]) for row in rows(both / "tables/break-even-by-cost-intel.csv")
            if row["curve"] == "Ivy Bridge, preload (published)"] == pytest.approx(
                [55 / 115, 55 / 420])


def test_two_machines_share_their_axes(both):
    intel, arm = (texts(both / f"figures/speedup-by-table-size-{machine}.svg")
                  for machine in ("intel", "arm"))
    assert set(intel) - set(arm) == {"intel; basis: measured, modelled"} and "0.1" in intel


def test_claims_and_predictions_are_those_of_the_run(both):
    def figures(path, *keys):
        return sorted([row[keys[0]], *(f"{float(row[key] or 'nan'):.4g}" for key in keys[1:])]
                      for row in rows(both / path) if row.get("label", "intel") == "intel")

    for name, drawn, keys in (
            ("claims", "claims", ("verdict", "published", "today", "low", "high")),
            ("predictions", "model-against-clock",
             ("variant", "predicted", "measured", "ceiling"))):
        assert figures(f"tables/{drawn}-intel.csv", *keys) == figures(f"{name}.csv", *keys) != []
    assert "our own implementations" in (both / "report.html").read_text()


def test_a_name_stays_text_in_every_format(both, awkward_input):
    table = both / "tables/speedup-solver-arm"
    assert rows(table.with_suffix(".csv"))[0]["input"] == "'" + awkward_input
    assert (r"| =1+1 \| \<b\>\$x\$ 50% a\_b \& \\input{x} \[名\] \*y\* |"
            in table.with_suffix(".md").read_text())
    assert (r"=1+1 \textbar{} \textless{}b\textgreater{}\$x\$ 50\% a\_b \& "
            r"\textbackslash{}input\{x\} {[}{[}U+540D{]}{]} {*}y{*} &"
            in table.with_suffix(".tex").read_text().replace(r"\allowbreak{}", ""))
    assert awkward_input in texts(both / "figures/speedup-solver-arm.svg")


def latex_complaints(folder, tables):
    """Errors, lost characters, and all that runs off the page."""
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex (package texlive-latex-base)")
    pages = "\\clearpage\n".join(tables)
    (folder / "tables.tex").write_text(
        rf"\documentclass{{article}}\hfuzz=5pt\begin{{document}}{pages}\end{{document}}", "utf-8")
    subprocess.run(["pdflatex", "-interaction=batchmode", "-draftmode", "tables.tex"], cwd=folder,
                   capture_output=True, timeout=120, check=False)
    log = (folder / "tables.log").read_text(errors="replace")
    assert "[1" in log, log
    return re.findall(r"(?m)^(?:!|Overfull|Missing character|.*Float too large).*", log)


@pytest.mark.slow
def test_every_latex_table_compiles_and_stays_on_the_page(both, tmp_path):
    tables = [path.read_text("utf-8") for path in sorted((both / "tables").glob("*.tex"))]
    assert tables and latex_complaints(tmp_path, tables) == []


@pytest.mark.slow
def test_latex_takes_any_character_and_thousands_of_rows(root, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(root / "harness")
    from report.document import Column, Table
    from report.latex_table import as_latex
    rows = [[chr(code) * 2, chr(code) * 100 if code < 0x80 else ""] for code in range(3000)]
    table = Table("all", "", None, [Column("Short"), Column("Long")], rows)
    text = as_latex(table, "".join(map(chr, range(0x20, 0x7f))))
    assert latex_complaints(tmp_path, [text]) == []
    assert len(re.findall(r"(?m)\\tabularnewline$", text)) == 3000 + text.count(r"\begin{table}")


def test_the_opening_says_how_many_claims_hold_only_in_a_model(both):
    modelled = [row for row in rows(both / "tables/claims-intel.csv")
                if (row["verdict"], row["basis"]) == ("holds", "modelled")]
    assert modelled
    assert f"({len(modelled)} only in a model)" in (both / "report.html").read_text()
