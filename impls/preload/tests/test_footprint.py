"""What the libraries take from a process, as the kernel sees it, beyond a plain run's needs."""
import mmap

import pytest

pytestmark = pytest.mark.usefixtures("native")

MIB = 1 << 20
# The stack and the heap may grow by a few pages that the plain run does not need.
SLACK_BYTES = 16 * mmap.PAGESIZE
# More than any budget below can hold.
GREEDY = [f"unchecked sweep {name} 100000 2" for name in ("exp", "log", "sin", "pow", "sincos")]


def growth(run, field):
    """From the first footprint to the last."""
    start = run.all("mapped_bytes" if field == "peak_mapped_bytes" else field)[0]
    return run.all(field)[-1] - start


def extra(memo, plain, steps, field, **settings):
    steps = ["footprint", *steps, "footprint"]
    run = memo(*steps, **settings)
    baseline = plain(*steps)
    # The plain run's own peak may date from loading, so its final size stands for it.
    return growth(run, field) - growth(baseline, field.removeprefix("peak_")), run


@pytest.mark.parametrize("threads", [1, 4])
def test_mapped_memory_stays_within_the_budget(memo, plain, stats, threads):
    steps = [f"start {threads}", *(f"workers {step}" for step in GREEDY)]
    mapped, run = extra(memo, plain, steps, "peak_mapped_bytes", eager=True, stats=stats,
                        MEMO_MAX_BYTES="3M")
    assert MIB // 4 < mapped <= 3 * MIB + SLACK_BYTES
    if stats:
        assert mapped - SLACK_BYTES <= run.stats[0]["peak_bytes"] <= 3 * MIB


def test_two_libraries_share_one_budget(default_memo, plain, build):
    mapped, _ = extra(default_memo, plain, GREEDY, "peak_mapped_bytes", stats=False,
                      behind=[build / "lib/libmemo-direct.so"], MEMO_MAX_BYTES="3M")
    assert mapped <= 3 * MIB + SLACK_BYTES


def test_tables_take_at_most_a_sixteenth_of_an_address_space_limit(memo, plain):
    mapped, _ = extra(memo, plain, GREEDY, "peak_mapped_bytes", eager=True, stats=False,
                      address_limit=48 * MIB)
    assert MIB // 4 < mapped <= 3 * MIB + SLACK_BYTES


def test_a_thread_s_tables_are_freed_when_it_ends(memo, plain, stats):
    steps = ["start 4", "workers sweep j0 20000 2", "workers at-thread-exit sweep j1 2000 2"]
    alive, _ = extra(memo, plain, steps, "mapped_bytes", eager=True, stats=stats)
    ended, _ = extra(memo, plain, [*steps, "join"] * 3, "mapped_bytes", eager=True, stats=stats)
    assert alive > MIB and ended <= SLACK_BYTES


def test_the_budget_of_ended_threads_serves_later_ones(memo):
    earlier = ["start 1", "workers sweep j0 20000 2", "join"] * 8
    run = memo(*earlier, "sweep j1 64 100", eager=True, MEMO_MAX_BYTES="2M")
    assert run.functions["j1"]["hits"] > 5000


def test_a_thread_above_its_fair_share_makes_room(default_memo):
    hog = [f"unchecked sweep {name} 20000 3" for name in ("j0", "y0", "y1", "erf", "erfc", "tan")]
    # The newcomer is refused at first, and needs time to ask again.
    run = default_memo(*hog, "start 1", "workers sweep j1 8000 1", *hog,
                       "workers unchecked sweep j1 8000 40", eager=True, MEMO_MAX_BYTES="2M")
    assert run.functions["j1"]["hits"] > 8000 * 20


@pytest.mark.parametrize("budget", ["0", "1", "4K", "64K"])
def test_a_tiny_budget_is_kept_and_results_stay_exact(memo, plain, budget):
    mapped, _ = extra(memo, plain, ["sweep all 100 3"], "mapped_bytes", eager=True, stats=False,
                      MEMO_MAX_BYTES=budget)
    assert mapped <= (64 * 1024 if budget == "64K" else 0) + SLACK_BYTES


def test_calls_go_to_libm_when_the_kernel_refuses_memory(memo, stats):
    memo("sweep j0 100 3", "start 1", "forbid-memory", "sweep all 100 3", "sweep j0 50000 2",
         "workers sweep all 100 3", "join", eager=True, stats=stats)


def test_a_function_that_is_never_called_costs_no_page(memo, plain, function_names):
    steps = ["sweep j0 2 2000", "footprint"]
    touched = (memo(*steps, eager=True, stats=False).one("touched_bytes")
               - plain(*steps).one("touched_bytes"))
    assert touched // mmap.PAGESIZE < len(function_names) // 3


def test_nothing_is_mapped_for_a_thread_s_first_thousand_calls(memo, plain):
    steps = ["start 32", "workers sweep all 7 2"]
    mapped, _ = extra(memo, plain, steps, "mapped_bytes", stats=False)
    assert mapped <= SLACK_BYTES


def test_no_thread_is_started_no_signal_taken_and_no_file_kept_open(memo, plain, stats):
    steps = ["sweep all 16 20", "footprint"]
    run, baseline = memo(*steps, eager=True, stats=stats), plain(*steps)
    for field in "threads", "caught_signals", "open_files":
        assert run.one(field) == baseline.one(field), field
