"""Cross-built apps behind MEMOBENCH_EMULATOR."""
import shutil
import subprocess

import pytest

LIBRARY = "double sin(double x) { return x; }"
HARMLESS_LIBRARY = "int unused;"


@pytest.fixture(params=[("aarch64-linux-gnu", "qemu-aarch64"), ("arm-linux-gnueabihf", "qemu-arm")],
                ids=["aarch64", "armhf"])
def arm(request, bench):
    triplet, qemu = request.param
    if not shutil.which(f"{triplet}-gcc") or not shutil.which(qemu):
        pytest.skip(f"needs the packages gcc-{triplet} and qemu-user")
    bench.env.update(CC=f"{triplet}-gcc", MEMOBENCH_EMULATOR=f"{qemu} -L /usr/{triplet}")
    return bench


def make_library(bench, name, source):
    subprocess.run([bench.env["CC"], "-shared", "-fPIC", "-o", name, "-xc", "-"],
                   input=source, text=True, check=True, cwd=bench.folder)


def test_a_library_reaches_the_program_and_not_the_emulator(arm):
    make_library(arm, "skew.so", LIBRARY)
    make_library(arm, "harm,less.so", HARMLESS_LIBRARY)
    arm.write("not-a-library.so", "text")
    outcome = arm.run("""
        apps:
          - name: solver
            build: $CC $CFLAGS -o $OUT solver.c -lm
            run: $OUT 2>&1
        variants:
          - {name: skew, env: {LD_PRELOAD: ./skew.so}}
          - {name: harmless, env: {LD_PRELOAD: "./harm,less.so"}}
          - {name: broken, env: {LD_PRELOAD: ./not-a-library.so}}
        """)
    assert outcome.line("skew")["verdict"] == "wrong"
    assert "did not load" in outcome.line("broken")["reason"]
    harmless = outcome.line("harmless")  # qemu's own loader would have complained into the output
    assert (harmless["verdict"], harmless["ratio"]) == ("", "")
    assert "emulation" in harmless["reason"]
    assert outcome.run["emulator"] == arm.env["MEMOBENCH_EMULATOR"]


def test_generators_are_emulated_and_a_command_may_place_the_prefix(arm):
    outcome = arm.run("""
        apps:
          - name: solver
            build: $CC $CFLAGS -o $OUT solver.c -lm
            generator: $CC $CFLAGS -o $OUT solver.c -lm
            run: cd / && $MEMOBENCH_EMULATOR $OUT | cmp - $INPUT && echo equal
            inputs: [{name: made, generate: "1"}]
        variants: [{name: same, env: {UNUSED: "1"}}, {name: longer, flags: -DSTEPS=4}]
        """)
    assert "emulation" in outcome.line("same")["reason"]
    assert outcome.line("longer")["verdict"] == "wrong"
