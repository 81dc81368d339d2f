"""Runs the programs of this folder under the preload libraries; script.c lists the steps.

With MEMOBENCH_EMULATOR set to a qemu-user command, they are taken to be cross-built.
With MEMOBENCH_SANITIZER set to `address` or `thread`, all is taken to be built with that one.
"""
import os
import re
import resource
import shlex
import subprocess
from pathlib import Path

import pytest
from counted_run import Run, read_stats

IMPLS = Path(__file__).resolve().parents[2]
# These keep one fixed geometry whatever the budget, and are slow: see test_simulated.py.
SIMULATED = ["hardware", "hybrid"]
# The mechanism's code is the same under every strategy, and these two take all its paths.
STRATEGIES = ["adaptive", "direct"]
OTHERS = sorted({path.stem for path in (IMPLS / "strategies").glob("*.h")}
                - {*STRATEGIES, *SIMULATED})
EMULATOR = shlex.split(os.environ.get("MEMOBENCH_EMULATOR", ""))
UNSUPPORTED = 77
SANITIZER = os.environ.get("MEMOBENCH_SANITIZER")


class ScriptRun(Run):
    def all(self, name):
        """The numbers that the steps printed under this name, in order."""
        return [int(value) for value in re.findall(rf"^{name} (\d+)$", self.stdout, re.M)]

    def one(self, name):
        (value,) = self.all(name)
        return value


class Preloader:
    """Runs a program under some libraries, and fails the test unless it ends with 0."""

    def __init__(self, build, folder, libraries, strategy=None):
        self.helpers = build / "impls/preload/tests"
        self.folder = folder
        self.libraries = libraries
        self.strategy = strategy

    def __call__(self, *steps, program="driver-lazy", behind=(), stats=True, eager=False,
                 quiet=True, address_limit=None, **settings):
        """`eager` asks for a table from the first call on, and for no stepping aside."""
        stats_file = self.folder / "stats.jsonl"
        stats_file.unlink(missing_ok=True)
        if stats:
            settings.setdefault("MEMO_STATS", stats_file)
        if eager:
            settings.setdefault("MEMO_WARMUP", 0)
            if self.strategy == "adaptive":
                settings.setdefault("MEMO_OPTIONS", "bypass=0")

        def set_limit():
            resource.setrlimit(resource.RLIMIT_AS, (address_limit, address_limit))

        env = {name: str(value) for name, value in settings.items()}
        if SANITIZER:
            # Ours must come before the sanitizer's runtime, which intercepts some of libm too.
            env["ASAN_OPTIONS"] = "verify_asan_link_order=0:detect_leaks=0"
            env["TSAN_OPTIONS"] = "die_after_fork=0:atexit_sleep_ms=0:report_thread_leaks=0"
        command = [self.helpers / program, *steps]
        # LD_PRELOAD splits at spaces and colons, so the libraries go by links in the folder.
        preload = ":".join(self.link(library) for library in [*self.libraries, *behind])
        if EMULATOR:
            command = [*EMULATOR, "-E", f"LD_PRELOAD={preload}", *command]
        else:
            env["LD_PRELOAD"] = preload
        done = subprocess.run(command, cwd=self.folder, env={"PATH": os.environ["PATH"], **env},
                              capture_output=True, text=True, errors="replace", timeout=600,
                              preexec_fn=set_limit if address_limit else None)
        if done.returncode == UNSUPPORTED:
            pytest.skip(done.stderr)
        assert done.returncode == 0, done.stderr
        if quiet:
            assert done.stderr == ""
        return ScriptRun(done.stdout, done.stderr, read_stats(stats_file))

    def link(self, library):
        assert library.exists()
        link = self.folder / library.name
        if not link.exists():
            link.symlink_to(library)
        return f"./{link.name}"


@pytest.fixture(scope="session")
def function_names():
    names = re.findall(r"^MEMO_LIBM\((\w+),", (IMPLS / "core/libm.def").read_text(), re.M)
    assert "j0" in names
    return names


@pytest.fixture(params=STRATEGIES)
def memo(request, build, tmp_path):
    library = build / f"lib/libmemo-{request.param}.so"
    return Preloader(build, tmp_path, [library], request.param)


@pytest.fixture(params=OTHERS)
def other_memo(request, build, tmp_path):
    library = build / f"lib/libmemo-{request.param}.so"
    return Preloader(build, tmp_path, [library], request.param)


@pytest.fixture(params=SIMULATED)
def simulated(request, build, tmp_path):
    library = build / f"lib/libmemo-{request.param}.so"
    return Preloader(build, tmp_path, [library], request.param)


@pytest.fixture
def default_memo(build, tmp_path):
    return Preloader(build, tmp_path, [build / "lib/libmemo.so"], "adaptive")


@pytest.fixture
def plain(build, tmp_path):
    return Preloader(build, tmp_path, [])


@pytest.fixture
def impure_libm(plain):
    return plain.helpers / "impure-libm.so"


@pytest.fixture(params=[True, False], ids=["counting", "not-counting"])
def stats(request):
    """With MEMO_STATS and without, because calls take another path when they are counted."""
    return request.param


@pytest.fixture
def native():
    if EMULATOR:
        pytest.skip("qemu-user shows its own memory, and cannot start threads after a fork")


@pytest.fixture
def real_costs():
    if EMULATOR:
        pytest.skip("emulation makes a hit so dear that the clock's noise decides whether to serve")


@pytest.fixture
def unsanitized():
    if SANITIZER:
        pytest.skip("a sanitizer brings its own memory, symbols and libraries")
