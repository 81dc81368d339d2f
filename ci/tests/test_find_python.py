"""ci/find-python passes over a python3 that lacks a module."""
import shlex
import subprocess
import sys


def make_python(folder, modules):
    folder.mkdir()
    for module in modules:
        (folder / f"{module}.py").touch()
    python = folder / "python3"
    python.write_text(f"#!/bin/sh\nPYTHONPATH={shlex.quote(str(folder))} "
                      f'exec {shlex.quote(sys.executable)} "$@"\n')
    python.chmod(0o755)
    return python


def find(root, pythons, *modules):
    path = ":".join(str(python.parent) for python in pythons)
    return subprocess.run([root / "ci/find-python", *modules], env={"PATH": path},
                          capture_output=True, text=True, timeout=60)


def test_the_first_python_that_imports_every_module_is_printed(root, tmp_path):
    partial = make_python(tmp_path / "venv", ["first_module"])
    whole = make_python(tmp_path / "a b'é", ["first_module", "second_module"])
    assert find(root, [partial, whole], "first_module").stdout == f"{partial}\n"
    assert find(root, [partial, whole], "first_module", "second_module").stdout == f"{whole}\n"


def test_the_modules_are_named_when_no_python_has_them(root, tmp_path):
    done = find(root, [make_python(tmp_path / "venv", [])], "absent_module")
    assert (done.returncode, done.stdout) == (1, "")
    assert "absent_module" in done.stderr
