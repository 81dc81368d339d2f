"""memobench try, on tiny programs."""
import json
import os
import platform
import signal
import subprocess
import time

import pytest

PROGRAM = r"""
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
static double sweep(int distinct)
{
    double sum = 0;
    for (volatile int i = 0; i < 4000; i++)
        sum += jn(20, 70.1 + i % distinct);
    return sum;
}
int main(int argc, char **argv)
{
    if (!strcmp(argv[1], "worker") && fork() == 0)
        _exit(sweep(100) > 1e9);
    if (wait(NULL) > 0)
        return puts("done") < 0;
    printf("%a\n", sweep(strcmp(argv[1], "fresh") ? 100 : 4000));
#ifdef __x86_64__
    if (!strcmp(argv[1], "rounding")) {
        volatile double sum = 0;
        for (volatile int i = 0; i < 8000; i++) {
            if (i == 4000)
                __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x4000);
            double term = erf(0.01 * (i % 100));
            sum += term;
            if (argc > 2 && i >= 7900) /* the sum hides a term's last bit */
                printf("%a\n", term);
        }
        printf("%a\n", sum);
    }
#endif
}
"""
x86_only = pytest.mark.skipif(platform.machine() != "x86_64", reason="needs x86-64")


def compile_program(folder, *flags, source=PROGRAM):
    subprocess.run(["cc", "-xc", "-", "-o", folder / "program", *flags, "-lm"],
                   input=source, text=True, check=True)
    return folder / "program"


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return compile_program(tmp_path_factory.mktemp("try"))


@pytest.fixture
def attempt(build, tmp_path):
    def run(*words, status=0, stdin="", **settings):
        done = subprocess.run([build / "bin/memobench", "try", *words], input=stdin, text=True,
                              capture_output=True, cwd=tmp_path, env={**os.environ, **settings})
        assert done.returncode == status, done.stderr
        return json.loads(done.stdout) if "--json" in words else done
    return run


def notes(answer):
    return " ".join(answer["notes"])


def test_repeats_are_counted_and_the_line_gives_the_same_output(attempt, program):
    answer = attempt("--json", "--", program, "repeat")
    jn = answer["functions"]["jn"]
    assert (jn["calls"], jn["distinct"], answer["identical"]) == (4000, 100, True)
    assert 0 < jn["hits"] <= 3900 and 0 < jn["share"] <= 1
    assert answer["low"] <= answer["ratio"] <= answer["high"]
    assert (answer["line"] is not None) == (answer["verdict"] == "better")
    if answer["line"]:
        pasted = subprocess.run(answer["line"], shell=True, capture_output=True, check=True)
        assert (pasted.stdout, pasted.stderr) == (subprocess.check_output([program, "repeat"]), b"")


def test_arguments_that_never_repeat_are_called_so(attempt, program):
    answer = attempt("--json", "--", program, "fresh")
    assert answer["functions"]["jn"]["distinct"] == pytest.approx(4000, rel=0.05)
    assert "hardly ever repeat" in notes(answer)


def test_lgamma_and_cpow_are_seen(attempt, tmp_path):
    source = """#include <complex.h>
        #include <math.h>
        int main(void) {
            for (int i = 0; i < 4000; i++) lgamma(i % 10 + 0.5), cpow(i % 20 + 1, I);
        }"""
    answer = attempt("--json", "--", compile_program(tmp_path, "-fno-builtin", source=source))
    seen = {name: (own["calls"], own["distinct"]) for name, own in answer["functions"].items()}
    assert seen == {"lgamma": (4000, 10), "cpow": (4000, 20)}
    assert "No call was seen" not in notes(answer)


def test_a_measured_gain_without_calls_is_not_called_no_gain(attempt):
    script = "case $LD_PRELOAD in *libmemo*) ;; *) sleep 0.1;; esac; echo"
    answer = attempt("--json", "--budget", "5s", "--", "sh", "-c", script)
    if answer["verdict"] != "better":
        pytest.skip("the machine is too busy to tell a sleep from none")
    assert "measured faster" in json.dumps(answer) and "gains nothing" not in json.dumps(answer)


def test_workers_that_end_by_exit_are_counted(attempt, program):
    answer = attempt("--json", "--", program, "worker")
    assert answer["functions"]["jn"] == {"calls": 4000, "distinct": 100}
    assert "_exit" in notes(answer) and "hardly ever" not in notes(answer)


def test_output_that_varies_is_not_blamed_on_the_library(attempt):
    answer = attempt("--json", "--", "sh", "-c", "echo $$")
    assert (answer["output"], answer["identical"], answer["line"]) == ("varies", None, None)


def test_changed_file_is_wrong_and_has_no_speedup(attempt):
    answer = attempt("--json", "--outputs", "*.txt", "--", "sh", "-c", "echo $LD_PRELOAD >a.txt",
                     status=1)
    assert (answer["verdict"], answer["identical"]) == ("wrong", False)
    assert answer["ratio"] is None and answer["line"] is None


def test_every_run_is_prepared_and_gets_the_input(attempt):
    answer = attempt("--json", "--prepare", "rm -f log", "--ignore", "^pid", "--",
                     "sh", "-c", "echo pid $$; cat >>log; grep word log", stdin="word\n")
    assert answer["identical"] is True


def test_it_announces_its_runs_and_says_when_there_was_no_output(attempt):
    done = attempt("--budget", "20s", "--", "true")
    assert done.stderr.startswith("The command will run many times, for at most 20s")
    for words in ["none to compare", "No call was seen", "memo-cc", "Leave it off"]:
        assert words in done.stdout


def test_once_runs_once_and_models(attempt, program, tmp_path):
    answer = attempt("--json", "--once", "--", "sh", "-c", f"echo >>runs; {program} repeat")
    assert (tmp_path / "runs").read_text() == "\n"
    assert (answer["basis"], answer["low"], answer["identical"]) == ("modelled", None, None)
    assert answer["functions"]["jn"]["distinct"] == 100 and answer["ratio"] > 0


@x86_only
def test_hidden_rounding_mode_calls_for_strict(attempt, program):
    answer = attempt("--json", "--", program, "rounding")
    assert "MEMO_STRICT=1" in notes(answer) and answer["identical"] is True
    assert answer["line"] is None or "MEMO_STRICT=1" in answer["line"]


@x86_only
def test_hidden_rounding_mode_calls_for_strict_though_standard_error_is_redirected(attempt,
                                                                                   program):
    answer = attempt("--json", "--", "sh", "-c", f"{program} rounding terms 2>/dev/null",
                     MEMO_OPTIONS="bypass=0")
    assert "differed without MEMO_STRICT=1" in notes(answer) and answer["identical"] is True


def test_output_that_moves_on_in_the_last_memoized_run_is_not_blamed_on_the_library(attempt):
    # Whichever run of the last pair comes first, its plain one is of the old day.
    script = """touch timed; case ${MEMOBENCH_PADDING:+timed}:$LD_PRELOAD in
            timed:*libmemo*) echo >>timed;; timed:*) echo today; exit;; esac
        test $(wc -l <timed) -lt 60 && echo today || echo tomorrow"""
    assert attempt("--json", "--", "sh", "-c", script)["output"] == "varies"


def test_calls_of_a_plugin_that_was_linked_without_libm_are_said_to_be_unseen(attempt, tmp_path):
    subprocess.run(["cc", "-xc", "-", "-shared", "-fPIC", "-o", tmp_path / "bare.so"], text=True,
                   input="double tan(double); double bare(double x) { return tan(x); }", check=True)
    source = """#include <dlfcn.h>
        #include <math.h>
        int main(int n, char **words) {
            double (*bare)(double) = dlsym(dlopen("./bare.so", RTLD_NOW), "bare");
            for (int i = 0; i < 100; i++) j0(bare(n) + i);
        }"""
    answer = attempt("--json", "--", compile_program(tmp_path, "-ldl", source=source))
    assert list(answer["functions"]) == ["j0"]
    assert "without -lm refers to tan." in notes(answer) and "hardly ever" not in notes(answer)


def test_a_script_s_own_descriptor_gets_nothing_of_ours(attempt, tmp_path):
    attempt("--once", "--", "bash", "-c", "exec 3>result; echo done >&3")
    assert (tmp_path / "result").read_text() == "done\n"


@pytest.mark.parametrize("flag, cause", [("-static", "statically"),
                                         ("-fsanitize=address", "libasan.so")])
def test_program_that_refuses_the_library_gets_the_cause(attempt, tmp_path, flag, cause):
    answer = attempt("--json", "--", compile_program(tmp_path, flag), "repeat")
    if answer["functions"]:
        pytest.skip("this compiler links its sanitizer statically")
    assert cause in notes(answer) and answer["line"] is None and answer["ratio"] is None


@x86_only
def test_libmvec_calls_are_said_to_be_unseen(attempt, tmp_path):
    source = """#include <math.h>
        double x[64];
        int main(void) { for (int i = 0; i < 64; i++) x[i] = sin(x[i]); }"""
    vectorised = compile_program(tmp_path, "-O3", "-ffast-math", source=source)
    assert "libmvec" in notes(attempt("--json", "--", vectorised))


def test_earlier_preload_is_kept_and_our_own_is_not(attempt, build):
    answer = attempt("--json", "--", "sh", "-c", 'test "${LD_PRELOAD%%:*}" = libdl.so.2 && echo',
                     LD_PRELOAD=f"{build}/lib/libmemo.so libdl.so.2",
                     ASAN_OPTIONS="verify_asan_link_order=0")
    assert answer["identical"] is True and "appended" in notes(answer)


BAD_COUNTS = {
    'echo "{" >>$MEMO_STATS': "MEMO_STATS line 1: not valid JSON",
    "truncate -s 2M $MEMO_STATS": "MEMO_STATS line 1: longer than the limit of 1 MiB",
    "truncate -s 257M $MEMO_STATS": "larger than the limit of 256 MiB",
}


@pytest.mark.parametrize("damage", BAD_COUNTS)
def test_once_models_nothing_from_bad_counts(attempt, program, damage):
    done = attempt("--once", "--", "sh", "-c", f"{damage}; {program} repeat", status=2)
    assert BAD_COUNTS[damage] in done.stderr


def test_bad_counts_are_named_and_the_rest_is_measured(attempt, program):
    script = f'{program} repeat; echo "{{" >>${{MEMO_STATS:-/dev/null}}'
    answer = attempt("--json", "--", "sh", "-c", script)
    assert "Hits are not known: MEMO_STATS line 2" in notes(answer)
    assert "Shares of the time are not known" in notes(answer)
    assert set(answer["functions"]["jn"]) == {"calls", "distinct"} and answer["identical"]


def test_interrupt_prints_what_is_known(build, tmp_path):
    script = "echo >>runs; test $(wc -l <runs) -lt 9 || { touch waiting; sleep 60; }"
    process = subprocess.Popen([build / "bin/memobench", "try", "--json", "--", "sh", "-c", script],
                               cwd=tmp_path, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
    while process.poll() is None and not (tmp_path / "waiting").exists():
        time.sleep(0.01)
    process.send_signal(signal.SIGINT)
    answer = json.loads(process.communicate(timeout=20)[0])
    assert (process.returncode, answer["interrupted"], answer["pairs"]) == (130, True, 2)


@pytest.mark.parametrize("words, cause", [
    ([], "give a command"),
    (["--budget", "soon", "true"], "is not a time"),
    (["--ignore", "(", "true"], "not a regular expression"),
    (["no-such-program"], "cannot find"),
    (["false"], "exit status 1"),
    (["--prepare", "false", "true"], "--prepare failed"),
    (["--outputs", "absent", "true"], "wrote no 'absent'"),
    (["--budget", "300ms", "sleep", "60"], "over the budget"),
])
def test_what_cannot_be_tried_is_refused_with_the_cause(attempt, words, cause):
    assert cause in attempt(*words, status=2).stderr
