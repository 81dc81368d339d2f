"""Every function against libm: bits, errno and flags. The driver exits with 1 at a difference."""
import os

import pytest

# Of 8,192 arguments a function. `make check-long` asks for more.
DRAWS = os.environ.get("MEMOBENCH_DRAWS", "1")
ROUNDINGS = ["nearest", "upward", "downward", "towardzero"]
# Long enough for the tables to start again after a change of environment, and to fill.
FILL = "sensitive all 16 80"


def without_hits(run, names, share=0.0):
    counts = run.functions
    return [name for name in names if counts[name]["hits"] <= share * counts[name]["calls"]]


def visit(setter, modes):
    return [step for mode in modes for step in (f"set {setter} {mode}", FILL, "digest")]


def test_the_driver_notices_a_libm_that_differs(plain, impure_libm):
    with pytest.raises(AssertionError, match="j0 differs"):
        plain("sweep j0 1 1", behind=[impure_libm])


@pytest.mark.parametrize("mode", ROUNDINGS)
def test_special_values_and_every_exponent_match_libm(memo, mode):
    memo(f"set fesetround {mode}", f"values all {DRAWS}", eager=True, stats=False)


def test_special_values_and_every_exponent_match_while_hits_are_counted(memo, function_names):
    assert without_hits(memo("values all", eager=True), function_names) == []


def test_special_values_and_every_exponent_match_with_default_settings(default_memo):
    default_memo("values all", stats=False)


def test_special_values_and_every_exponent_match_when_flushing_to_zero(memo):
    memo("set register flush", "values all", eager=True, stats=False, MEMO_STRICT=1)


def test_a_first_call_with_all_bits_zero_is_not_an_empty_slot(memo, stats):
    memo("special all 1 3", "special all 62 3", eager=True, stats=stats)


def test_each_other_strategy_hits_and_stays_exact(other_memo, function_names):
    other_memo("sweep all 200 2", "sweep j0 5000 2", eager=True, stats=False, MEMO_ENTRIES=256)
    functions = other_memo("sweep all 4 8", eager=True, MEMO_ENTRIES=256).functions
    for name in function_names:
        assert (functions[name]["hits"] > 0) == (other_memo.strategy != "null"), name


def test_every_function_hits(memo, function_names):
    run = memo("sweep all 64 50", eager=True)
    assert without_hits(run, function_names, share=0.9) == []


def test_an_old_errno_or_flag_does_not_stop_hits(memo, function_names):
    run = memo("stale all 16 50", eager=True)
    assert without_hits(run, function_names, share=0.9) == []


def test_hits_spare_the_real_function(memo, stats, impure_libm, function_names):
    run = memo("impure all 64 50", behind=[impure_libm], eager=True, stats=stats)
    computed = {name: run.one(f"computed_{name}") for name in function_names}
    assert {name: count for name, count in computed.items() if not 64 <= count < 320} == {}
    if stats:
        assert computed == {name: 3200 - counts["hits"] for name, counts in run.functions.items()}


def test_a_costly_function_hits_with_default_settings(default_memo, real_costs):
    assert without_hits(default_memo("sweep yn 256 400"), ["yn"], share=0.9) == []


@pytest.mark.parametrize("name", ["j0", "expf", "pow", "sincos", "jnf"])
def test_large_sets_match_in_any_order(memo, stats, name):
    run = memo(f"sweep {name} 70000 2", f"shuffled {name} 70000 2", f"shuffled {name} 300 50",
               f"sweep {name} 70000 1", eager=True, stats=stats)
    if stats:
        assert without_hits(run, [name]) == []


def test_a_table_that_overflows_stays_exact(memo, stats):
    memo("shuffled all 600 3", "sweep all 600 2", eager=True, stats=stats, MEMO_ENTRIES=16)


@pytest.mark.parametrize("setter", ["fesetround", "fesetenv", "feupdateenv", "fesetmode"])
def test_each_setter_is_followed_at_once(memo, stats, setter, function_names):
    run = memo(*visit(setter, [*ROUNDINGS, "default"]), eager=True, stats=stats)
    digests = run.all("digest")
    assert len(set(digests)) == 4 and digests[0] == digests[-1]
    if stats:
        assert without_hits(run, function_names) == []


@pytest.mark.parametrize("setter", ["fesetenv", "feupdateenv", "fesetmode"])
def test_an_environment_that_flushes_to_zero_is_followed(memo, setter):
    run = memo(*visit(setter, ["nearest", "flush", "nearest"]), eager=True, stats=False)
    assert len(set(run.all("digest"))) == 2


def test_hits_return_in_the_new_environment(memo):
    run = memo("sweep j0 64 10", "set fesetround upward", "sweep j0 64 500", eager=True)
    assert without_hits(run, ["j0"], share=0.9) == []


def test_rounding_that_changes_every_few_calls_is_followed(memo, stats):
    switches = [step for mode in ROUNDINGS * 50 for step in (f"set fesetround {mode}",
                                                             "sensitive exp 16 2")]
    memo("sensitive exp 16 80", *switches, eager=True, stats=stats)


def test_strict_follows_the_control_register(memo, stats, function_names):
    modes = [*ROUNDINGS, "nearest", "flush", "nearest"]
    run = memo(*visit("register", modes), eager=True, stats=stats, MEMO_STRICT=1)
    assert len(set(run.all("digest"))) == 5
    if stats:
        assert without_hits(run, function_names) == []


def test_a_thread_starts_in_the_environment_of_its_creator(memo, stats):
    memo(FILL, "set fesetround upward", "start 1", f"workers {FILL}",
         "workers set fesetround nearest", f"workers {FILL}", "join", eager=True, stats=stats)


def test_threads_in_different_environments_share_no_result(memo, stats):
    memo("start 2", "workers set fesetround downward", f"begin {FILL}", FILL, "wait",
         f"workers {FILL}", FILL, "join", eager=True, stats=stats)


def test_threads_match_libm_side_by_side(memo, stats, function_names):
    run = memo("start 4", "workers shuffled all 100 10", "workers values pow", "join",
               eager=True, stats=stats, MEMO_MAX_BYTES="1G")
    if stats:
        assert without_hits(run, function_names) == []


def test_tables_are_valid_on_both_sides_of_fork(memo, stats):
    memo(FILL, f"child {FILL}; set fesetround upward; {FILL}", FILL, eager=True, stats=stats)


def test_fork_while_other_threads_fill_their_tables(memo, stats):
    children = ["child sweep all 8 3"] * 8
    memo("start 3", "begin sweep all 1000 2", *children, "wait", "workers child sweep j0 500 3",
         "join", eager=True, stats=stats)


def test_a_child_s_threads_may_reuse_the_stacks_of_its_parent_s(memo, stats, native):
    memo("start 3", "workers sweep all 16 4", "child start 3; workers sweep all 16 4; join", "join",
         eager=True, stats=stats)


@pytest.mark.parametrize("before", ["sweep all 16 4", "digest"], ids=["with-tables", "first-calls"])
def test_calls_from_thread_destructors_match_libm(memo, stats, before):
    steps = ["start 2", "workers at-thread-exit sweep all 16 4", f"workers {before}", "join"]
    memo("sweep j0 16 4", *steps * 3, eager=True, stats=stats)


def test_calls_from_exit_handlers_match_libm(memo, stats):
    run = memo("at-exit digest", f"at-exit {FILL}", FILL, "digest", eager=True, stats=stats)
    first, second = run.all("digest")
    assert first == second


def test_exit_while_other_threads_are_calling(memo, stats):
    memo("start 3", "workers sweep j0 5000 2", "begin sweep j0 5000 100000", "sweep j1 5000 4",
         eager=True, stats=stats)
