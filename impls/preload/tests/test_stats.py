"""The line that each process appends to MEMO_STATS."""
import json


def calls(line):
    return {name: counts["calls"] for name, counts in line["functions"].items()}


def test_the_line_describes_the_process_and_the_functions_that_it_called(memo):
    run = memo("pid", "sweep j0 64 100", "sweep powf 10 3")
    (line,) = run.stats
    assert (line["version"], line["pid"], line["strategy"]) == (1, run.one("pid"), memo.strategy)
    assert line["peak_bytes"] > 0
    assert calls(line) == {"j0": 6400, "powf": 30}


def test_the_default_library_is_adaptive(default_memo):
    assert default_memo("sweep j0 1 1").stats[0]["strategy"] == "adaptive"


def test_a_process_that_calls_nothing_writes_a_line_too(memo):
    assert memo("pid").functions == {}


def test_each_call_is_one_of_hit_miss_and_bypassed(memo, function_names):
    run = memo("special all 62 20", "set fesetround upward", "sweep all 50 2", "sweep exp 200000 1")
    assert calls(run.stats[0]) == {**dict.fromkeys(function_names, 1340), "exp": 201340}
    for counts in run.functions.values():
        assert counts["hits"] + counts["misses"] + counts["bypassed"] == counts["calls"]


def test_arguments_that_never_repeat_give_no_hit(memo):
    assert memo("sweep j0 50000 1", eager=True).functions["j0"]["hits"] == 0


def test_threads_are_counted_whether_ended_or_alive_at_exit(memo):
    run = memo("start 3", "workers sweep j0 100 20", "workers sweep y0 5 1", "join",
               "start 2", "workers sweep y1 5 1", "workers sweep j1 100 20")
    assert calls(run.stats[0]) == {"j0": 6000, "y0": 15, "j1": 4000, "y1": 10}


def test_a_child_counts_from_zero(memo):
    run = memo("start 1", "workers sweep y0 100 20", "join", "start 1", "workers sweep y1 100 20",
               "sweep j0 100 20", "child pid; sweep j0 100 3; sweep j1 7 1", "pid", "join")
    child, parent = run.stats
    assert [child["pid"], parent["pid"]] == run.all("pid")
    assert calls(child) == {"j0": 300, "j1": 7}
    assert calls(parent) == {"y0": 2000, "y1": 2000, "j0": 2000}


def test_two_libraries_write_one_line_and_count_each_call_once(default_memo, build):
    run = default_memo("sweep j0 64 100", behind=[build / "lib/libmemo-direct.so"])
    assert [calls(line) for line in run.stats] == [{"j0": 6400}]


def test_lines_are_appended_to_what_the_file_holds(memo, tmp_path):
    file = tmp_path / "a b'é.jsonl"
    file.write_text("{}\n")
    memo("sweep j0 3 1", MEMO_STATS=file)
    first, second = file.read_text().splitlines()
    assert first == "{}" and calls(json.loads(second)) == {"j0": 3}


def test_a_relative_path_is_taken_from_where_the_process_started(memo, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    run = memo("chdir elsewhere", "sweep j0 3 1", MEMO_STATS="stats.jsonl")
    assert [calls(line) for line in run.stats] == [{"j0": 3}]
