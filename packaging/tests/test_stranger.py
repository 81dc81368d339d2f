"""Each way of getting memobench, used by someone who is not root and has no checkout."""
import csv
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

NOBODY = 65534
SOLVER = r"""
#include <math.h>
#include <stdio.h>
__attribute__((noinline)) double wave(double x) { return j0(x) * j1(x) + exp(sin(x)); }
int main(void)
{
    double sum = 0;
    for (int i = 0; i < 200000; i++)
        sum += wave(i % 100 + 0.5);
    printf("%.17g\n", sum);
}
"""
CLEAN = {"PATH": "/usr/bin:/bin", "LC_ALL": "C.UTF-8"}


def shell(script, folder, env=CLEAN, **options):
    done = subprocess.run(["sh", "-ec", script], cwd=folder, env=env, capture_output=True,
                          text=True, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


@pytest.fixture
def top():
    """pytest's own folders are closed to other users."""
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o755)
        yield Path(name)


def as_stranger(script, top, path):
    home = top / "my home"
    if not home.exists():
        home.mkdir()
        (home / "solver.c").write_text(SOLVER)
    who = {}
    if os.getuid() == 0:
        os.chown(home, NOBODY, NOBODY)
        who = {"user": NOBODY, "group": NOBODY, "extra_groups": []}
    return shell(script, home, {**CLEAN, "HOME": str(home), "PATH": path}, **who)


def snapshot(folder):
    return {path: path.lstat().st_mtime_ns for path in [folder, *folder.rglob("*")]}


def times(top):
    with open(top / "my home/results/latest/summary.csv", newline="") as file:
        return [line for line in csv.DictReader(file) if line["metric"] == "time"]


def hits(top, name):
    stats = json.loads((top / "my home" / name).read_text())
    return sum(function["hits"] for function in stats["functions"].values())


def assert_works(top, prefix, commit, apps="blackscholes,stmbench7"):
    before = snapshot(prefix)
    tried = as_stranger(f"""
        memobench reproduce --smoke --app '{apps}' >&2
        gcc -O2 -o plain solver.c -lm
        memobench wrap solver.c --out wrapped >&2
        gcc -O2 -I"$(dirname "$(command -v memobench)")/../include" -o wrap wrapped/solver.c -lm
        memo-cc -O2 -o pass solver.c -lm
        memo-cc -O2 -fmemo-strategy=assoc -o assoc solver.c -lm
        for program in wrap pass assoc; do
            test "$(MEMO_STATS=$program.json ./$program)" = "$(./plain)"
        done
        memobench try --json --budget 5s -- ./plain""", top, f"{prefix}/bin:/usr/bin:/bin")
    assert json.loads(tried)["identical"]
    assert all(hits(top, f"{program}.json") > 100000 for program in ("wrap", "pass", "assoc"))
    measured = {line["variant"] for line in times(top) if line["pairs"] == "2"}
    assert measured >= {"preload", "header", "pass", "regions", "wrap", "channels"}
    run = top / "my home/results/latest"
    assert (run / "report.html").exists()
    assert json.loads((run / "run.json").read_text())["commit"].startswith(commit)
    assert snapshot(prefix) == before


@pytest.fixture(scope="module")
def commit(root):
    if not (root / ".git").exists():
        pytest.skip("needs a git checkout")
    return shell("git rev-parse HEAD", root).strip()


def build_install_and_remove(top, source):
    shell(f'make -j{os.cpu_count()} install PREFIX="{top}/a prefix"', source)
    shutil.rmtree(source)
    return top / "a prefix"


def test_a_clone_installs_and_works_without_the_checkout(top, root, commit):
    subprocess.run(["git", "clone", "-q", root.as_uri(), top / "clone"], check=True)
    assert_works(top, build_install_and_remove(top, top / "clone"), commit)


def test_the_tarball_installs_and_works_without_its_sources(top, make, build, commit):
    written = make("dist")
    assert written.returncode == 0, written.stderr
    subprocess.run(["tar", "-C", top, "-xf", max(build.glob("memobench-*.tar.gz"))], check=True)
    (source,) = top.glob("memobench-*")
    assert_works(top, build_install_and_remove(top, source), commit)


def test_the_package_s_files_work(top, make, build, commit):
    """Unpacked and not installed, so that the test leaves this machine as it is."""
    if not shutil.which("dh"):
        pytest.skip("needs the package debhelper")
    written = make("deb")
    assert written.returncode == 0, written.stderr
    package = max(build.glob("memobench_*.deb"))
    depends = shell(f"dpkg-deb --field '{package}' Depends", top)
    assert all(name in depends for name in ("libyaml", "libjansson", "libclang", "clang-19", "gcc"))
    shell(f"apt-get install --simulate '{package}'; dpkg-deb --extract '{package}' root", top)
    assert_works(top, top / "root/usr", commit, apps="*")


@pytest.mark.parametrize("triplet, qemu", [("aarch64-linux-gnu", "qemu-aarch64"),
                                           ("arm-linux-gnueabihf", "qemu-arm")])
def test_a_bundle_measures_with_glibc_alone_and_no_compiler(top, root, build, triplet, qemu):
    for tool, package in [(f"{triplet}-gcc", f"gcc-{triplet}"), (qemu, "qemu-user"),
                          ("patchelf", "patchelf")]:
        if not shutil.which(tool):
            pytest.skip(f"needs the package {package}")
    native = os.path.relpath(build, root)
    shell(f"""ci/unpack-sysroot {triplet} {native}/sysroot/{triplet}
              make -j{os.cpu_count()} CROSS={triplet}- BUILD={native}/{triplet} \
                  SYSROOT={native}/sysroot/{triplet} NATIVE_BUILD={native} bundle""",
          root, {**os.environ, "MAKEFLAGS": ""})
    shutil.copytree(build / triplet / "bundle", top / "the bundle", symlinks=True)
    shell(f"""mkdir -p board/lib tools
              for name in ld-linux* libc.so.6 libm.so.6 libdl.so.2 libpthread.so.0 librt.so.1; do
                  cp /usr/{triplet}/lib/$name board/lib
              done
              for tool in sh cat cp chmod find touch env {qemu}; do
                  ln -s "$(command -v $tool)" tools
              done""", top)
    as_stranger(f"""export MEMOBENCH_EMULATOR='{qemu} -L {top}/board'
                    $MEMOBENCH_EMULATOR '{top}/the bundle/bin/memobench' reproduce --smoke \
                        --app atmi,blackscholes,stmbench7""", top, f"{top}/tools")
    lines = {(line["app"], line["variant"]): line for line in times(top)}
    assert all(int(lines[app, variant]["hits"]) > 0 for app, variant in [
        ("blackscholes", "preload-direct"), ("blackscholes", "header"), ("atmi", "preload-direct")])
    assert lines["stmbench7", "channels"]["verdict"] == ""
    assert lines["atmi", "pass"]["verdict"] == "skipped"
    run = json.loads((top / "my home/results/latest/run.json").read_text())
    assert run["toolchain"]["CC"].startswith(triplet)
