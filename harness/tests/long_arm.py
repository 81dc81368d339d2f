"""The shipped apps on ARM, under the ARM harness and under the native one. ci/check-arm runs it."""
import os
import shlex
import shutil
import subprocess

import pytest

C_APPS = ["atmi", "blackscholes", "equake", "population", "histo", "weather", "control",
          "fft", "rgb2hsi"]
REGION_APPS = ["adpcm", "idct", "wavelet", "influence"]  # what repeats in them is no libm call
APPS_THAT_NEVER_REPEAT = {"control"}
VARIANTS = ["preload", "preload-direct"]


@pytest.fixture
def arm(bench, root, tmp_path):
    """A bench whose builds are for ARM. Its program is the ARM harness."""
    triplet = os.environ["ARM_TRIPLET"]
    sysroot = tmp_path / "sysroot"  # flags are split at spaces, which the checkout's path may hold
    sysroot.symlink_to(root / os.environ["ARM_SYSROOT"])
    libraries = sysroot / "usr/lib" / triplet
    emulator = f"{os.environ['MEMOBENCH_EMULATOR']} -E LD_LIBRARY_PATH={libraries}"
    bench.env.update(MEMOBENCH_EMULATOR=emulator, CC=f"{triplet}-gcc", FC=f"{triplet}-gfortran",
                     CFLAGS=f"-Wall -Wextra -Wshadow -Werror -isystem {sysroot}/usr/include",
                     LDLIBS=f"-L{libraries}", PKG_CONFIG_LIBDIR=f"{libraries}/pkgconfig")
    script = f'#!/bin/sh\nexec {emulator} {shlex.quote(str(bench.program))} "$@"\n'
    bench.program = bench.write("memobench", script)
    bench.program.chmod(0o755)
    return bench


def assert_checked_without_speed(outcome, apps):
    assert outcome.status == 0, outcome.stdout + outcome.stderr
    assert outcome.run["finished"] and outcome.run["emulator"].startswith("qemu-")
    assert [row for row in outcome.run["rows"] if row["status"] != "ok"] == []
    assert {(line["ratio"], line["verdict"]) for line in outcome.times} == {("", "")}
    hit = {(line["app"], line["variant"]) for line in outcome.times if int(line["hits"] or 0)}
    assert hit >= {(app, "preload-direct") for app in set(apps) - APPS_THAT_NEVER_REPEAT}
    called = {(line["app"], line["variant"]) for line in outcome.times if int(line["calls"] or 0)}
    assert called >= {(app, variant) for app in apps for variant in VARIANTS}


def reproduce(arm, apps, variants):
    """A cross build holds no compiler plugin, so the pass is not among the variants."""
    command = [arm.program, "reproduce", "--smoke", "--out", "out", "--app", ",".join(apps),
               "--variant", ",".join(variants)]
    return arm.outcome(subprocess.run(command, env=arm.env, cwd=arm.folder, capture_output=True,
                                      text=True, timeout=1800), "out")


def test_the_arm_harness_finds_every_c_app_s_output_unchanged(arm, root):
    assert {path.parent.name for path in root.glob("apps/*/app.yaml")} == {
        *C_APPS, *REGION_APPS, "gafort", "stmbench7"}
    outcome = reproduce(arm, C_APPS + REGION_APPS, [*VARIANTS, "header"])
    assert_checked_without_speed(outcome, C_APPS)


def test_the_arm_harness_finds_the_fortran_app_s_output_unchanged(arm):
    if not shutil.which(arm.env["FC"]):
        pytest.skip(f"needs the package gfortran-{os.environ['ARM_TRIPLET']}")
    assert_checked_without_speed(reproduce(arm, ["gafort"], VARIANTS), ["gafort"])


def test_the_arm_harness_finds_stmbench7_s_output_unchanged(arm):
    outcome = reproduce(arm, ["stmbench7"], ["channels"])
    assert_checked_without_speed(outcome, [])
    assert int(outcome.line("channels")["hits"]) > 0


def test_the_native_harness_runs_a_cross_built_app(arm, root, build):
    arm.program = root / os.environ["NATIVE_BUILD"] / "bin/memobench"
    arm.env["ARM_BUILD"] = str(build)
    outcome = arm.run(f"prefix: $ARM_BUILD\napps: [equake]\nvariants: [{', '.join(VARIANTS)}]")
    assert_checked_without_speed(outcome, ["equake"])


def test_the_arm_harness_notices_a_changed_output(arm):
    outcome = arm.run("""
        apps: [{name: solver, build: $CC $CFLAGS -o $OUT solver.c -lm, run: $OUT}]
        variants: [{name: longer, flags: -DSTEPS=4}]
        """)
    assert outcome.status == 1
    assert outcome.line("longer")["verdict"] == "wrong"


def test_both_harnesses_make_the_same_summary_of_a_stored_run(arm, root):
    stored = root / "harness/results/tests/run-v1"
    assert arm.command("report", "--out", "arm", stored).returncode in (0, 1)
    arm.program = root / os.environ["NATIVE_BUILD"] / "bin/memobench"
    arm.command("report", "--out", "native", stored)
    summary = (arm.folder / "arm/summary.csv").read_text()
    assert summary.count("\n") > 1 and summary == (arm.folder / "native/summary.csv").read_text()
