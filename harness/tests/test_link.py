"""The rules that link the memobench command, on a tree of a few small files."""
import os
import shutil
import subprocess


def test_a_function_that_is_defined_twice_does_not_link(root, tmp_path):
    def write(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def make():
        return subprocess.run(["make", "build/bin/memobench"], cwd=tmp_path, text=True,
                              capture_output=True, env={"PATH": os.environ["PATH"]})

    write("harness/cli/main.c", "int answer(void);\nint main(void) { return answer(); }\n")
    write("harness/base/first.c", "int answer(void) { return 0; }\n")
    for name in ("harness/model/sampler/sampler.c", "harness/try/witness/witness.c",
                 "impls/core/libm.def", "impls/preload/rare.def"):
        write(name, "int unused;\n")
    for name in "Makefile", "harness/rules.mk":
        shutil.copy(root / name, tmp_path / name)
    assert make().returncode == 0
    write("harness/results/second.c", "int answer(void) { return 1; }\n")
    (tmp_path / "build/harness/libharness.a").unlink()
    done = make()
    assert done.returncode != 0 and "multiple definition" in done.stderr
