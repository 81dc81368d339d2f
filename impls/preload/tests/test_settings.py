"""The MEMO_* settings, good and bad."""
import pytest

SWEEPS = ["sweep j0 64 100", "sweep j1 64 100", "sweep sin 64 100", "sweep sinf 64 100"]


def with_hits(run):
    return {name for name, counts in run.functions.items() if counts["hits"]}


def test_only_the_named_functions_are_memoized(memo):
    assert with_hits(memo(*SWEEPS, eager=True, MEMO_FUNCTIONS="sin,j0")) == {"sin", "j0"}


def test_a_function_that_is_not_named_is_always_computed(memo, impure_libm):
    run = memo("impure j0 64 100", "impure j1 64 100", behind=[impure_libm], eager=True,
               stats=False, MEMO_FUNCTIONS="j0")
    assert run.one("computed_j0") < 640 and run.one("computed_j1") == 6400


def test_entries_bounds_what_a_table_holds(memo):
    def hits(entries):
        return memo("sweep j0 4096 10", eager=True, MEMO_ENTRIES=entries).functions["j0"]["hits"]

    assert hits(256) <= 256 * 10
    assert hits(65536) > 4096 * 5


def test_a_thread_has_no_table_for_its_first_thousand_calls(memo):
    run = memo("sweep j0 10 99", "start 3", "workers sweep j0 10 99", "join")
    assert run.functions["j0"] == {"calls": 3960, "hits": 0, "misses": 0, "bypassed": 3960}


@pytest.mark.parametrize("size", ["8388608", "8192K", "8192KiB", "8M", "8MiB", "1G", "1GiB"])
def test_a_size_may_have_a_suffix(memo, size):
    assert with_hits(memo("sweep j0 64 100", eager=True, MEMO_MAX_BYTES=size)) == {"j0"}


@pytest.mark.parametrize("name, value", [
    ("MEMO_FUNCTIONS", "j0,sine"),
    ("MEMO_FUNCTIONS", "j0," + "x" * 5000),
    ("MEMO_ENTRIES", "many"),
    ("MEMO_ENTRIES", "-1"),
    ("MEMO_ENTRIES", "256x"),
    ("MEMO_ENTRIES", "9" * 30),
    ("MEMO_MAX_BYTES", "lots"),
    ("MEMO_MAX_BYTES", "-5M"),
    ("MEMO_MAX_BYTES", "12Q"),
    ("MEMO_MAX_BYTES", "99999999999999G"),
    ("MEMO_STRICT", "perhaps"),
    ("MEMO_VERIFY", "perhaps"),
    ("MEMO_OPTIONS", "colour=1"),
    ("MEMO_OPTIONS", "="),
    ("MEMO_OPTIONS", "%s%n" * 1000),
    ("MEMO_STATS", "no/such/folder/stats.jsonl"),
], ids=lambda text: text[:16])
def test_a_bad_setting_is_named_once_and_the_program_runs_on(memo, name, value):
    run = memo("sweep j0 64 100", "start 2", "workers sweep j0 64 100", "join", "pid",
               quiet=False, **{name: value})
    (line,) = run.stderr.splitlines()
    assert line.startswith(f"memo: {name}") and run.stderr.endswith("\n")
    assert run.all("pid")


def test_a_bad_value_of_a_known_option_is_named(default_memo):
    run = default_memo("sweep j0 64 100", quiet=False, MEMO_OPTIONS="bypass=perhaps")
    (line,) = run.stderr.splitlines()
    assert line.startswith("memo: MEMO_OPTIONS") and "bypass" in line


def test_verify_is_silent_about_a_pure_libm(memo):
    run = memo("special all 62 3", "sweep all 16 20", eager=True, MEMO_VERIFY=1)
    assert {"j0", "sincosf", "pow", "yn"} <= with_hits(run)


@pytest.mark.parametrize("name", ["j0", "powf", "sincos", "jn"])
def test_verify_names_the_first_hit_that_differs(memo, stats, impure_libm, name):
    run = memo(f"impure {name} 16 100", "impure cos 16 100", behind=[impure_libm], eager=True,
               stats=stats, quiet=False, MEMO_VERIFY=1)
    (line,) = run.stderr.splitlines()
    assert line.startswith("memo: ") and name in line
    assert run.one(f"computed_{name}") == run.one(f"last_{name}") == 1600
