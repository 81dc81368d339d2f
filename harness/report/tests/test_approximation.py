"""The section on variants with a tolerance."""
import csv


def test_speedup_is_drawn_against_error_for_the_run_that_has_a_tolerance(both):
    assert [path.name for path in both.glob("figures/approximation*.svg")] == [
        "approximation-arm.svg"]
    chart = (both / "figures/approximation-arm.svg").read_text()
    assert all(text in chart for text in ["largest error", "mean error", "1e-14", "pricer/"])
    with open(both / "tables/approximation-arm.csv", newline="", encoding="utf-8") as file:
        rows = [{key.lower().replace("_", " "): cell for key, cell in row.items()}
                for row in csv.DictReader(file)]
    assert {(row["variant"], float(row["largest error"])) for row in rows} == {
        ("preload", 3e-4), ("preload-direct", 2e-13)}


def test_a_gain_that_costs_accuracy_says_so_in_the_answer(both):
    assert 'at an <a href="#approximation">error</a> of up to' in (both / "report.html").read_text()
