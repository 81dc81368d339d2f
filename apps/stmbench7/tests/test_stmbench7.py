"""The commits are replayed here, one after the other, from the program's log."""
import json
import os
import subprocess
from pathlib import Path

import pytest

BUILD = (Path(__file__).parents[3] / os.environ.get("MEMOBENCH_BUILD", "build")).resolve()
SMALL = "--complex 50 --base 20 --components 3 --parts 30 --clients 12 --transactions 400".split()


@pytest.fixture(scope="module")
def program(compile_program):
    sources = [f"stmbench7/{name}.c" for name in "stmbench7 clients design stm traversal".split()]
    return compile_program(*sources, BUILD / "lib/libmemo_channels.a", flags=[f"-I{BUILD}/include"])


def figures(text):
    return dict(line.split() for line in text.splitlines() if len(line.split()) == 2)


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize("entries", [0, 16, 1000])
def test_the_final_state_is_that_of_a_serial_order(program, monkeypatch, tmp_path, entries, order):
    monkeypatch.setenv("MEMO_CHANNEL_ENTRIES", str(entries))
    monkeypatch.setenv("MEMO_CHANNEL_BYPASS", "0")
    monkeypatch.setenv("MEMO_STATS", str(tmp_path / "stats"))
    text = program.output(*SMALL, "--log", "--order", order)
    rows = [line.split() for line in text.splitlines()]
    heights = [1 + index % 97 for index in range(90)]
    commits = [row for row in rows if row[0] in ("read", "write")]
    for kind, first, second, factor, result in commits:
        height = int(factor)
        for part in int(first), int(second):
            height = 1 + heights[part] * height % 9973
            if kind == "write":
                heights[part] = height
        assert height == int(result)
    assert len(commits) == 400
    assert heights == [int(row[1]) for row in rows if row[0] == "height"]
    assert int(figures(text)["schedule_aborts"]) > 0 < int(figures(text)["schedule_nested_aborts"])
    if entries:
        counts = json.loads((tmp_path / "stats").read_text())["functions"]
        assert counts["find_part"]["hits"] and counts["find_part"]["partial_hits"]
        assert counts["traversal"]["hits"]


def test_the_compared_lines_do_not_depend_on_the_schedule(program, monkeypatch):
    plain = program.output(*SMALL).splitlines()
    monkeypatch.setenv("MEMO_CHANNEL_ENTRIES", "16")
    memoized = program.output(*SMALL, "--order", 7).splitlines()
    differing = {line.split()[0] for line in set(plain) ^ set(memoized)}
    assert differing and all(name.startswith("schedule_") for name in differing)


def test_readers_never_abort_and_visit_about_the_length(program):
    result = figures(program.output(*SMALL, "--read-only", 100, "--length", 30))
    assert result["schedule_aborts"] == result["schedule_nested_aborts"] == "0"
    assert int(result["parts_visited"]) / 400 == pytest.approx(31, rel=0.06)


def test_the_longest_search_finds_its_part(program):
    assert "commits 400" in program.output(*SMALL, "--parts", 1000, "--length", 128)


@pytest.mark.slow
def test_the_papers_size_fits_in_its_memory_and_entries_add_little(program):
    def peak_kib(entries):
        with subprocess.Popen([program.path, "--parts", "800", "--transactions", "3000"], text=True,
                              env={"MEMO_CHANNEL_ENTRIES": entries}, stdout=subprocess.PIPE) as run:
            result = figures(run.stdout.read())
            assert int(result["schedule_tasks"]) > 500_000
            assert int(result["schedule_channels"]) > 1_000_000
            return os.wait4(run.pid, 0)[2].ru_maxrss

    assert peak_kib("16") < min(1.15 * peak_kib("0"), 1 << 20)


@pytest.mark.parametrize("flags, words", [
    (["--length", 31], "at most the 30 parts"), (["--read-only", 101], "from 0 to 100"),
    (["--clinets", 1], "usage"), (["extra"], "usage"),
])
def test_a_bad_flag_is_refused(program, flags, words):
    assert words in program.refusal(*SMALL, *flags)
