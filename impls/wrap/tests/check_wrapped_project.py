"""Wraps parts of GSL, builds them, and runs their own tests.

usage: check_wrapped_project.py SOURCE BUILD    (it works in BUILD/wrapped-project)
"""
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

TESTED = ["specfunc", "cdf"]
NEEDED = ["gsl", "utils", "sys", "test", "err", "complex", "ieee-utils", "cblas", "block", "vector",
          "matrix", "permutation", "blas", "poly", "sort", "linalg", "eigen", "rng", "statistics",
          "randist"]
LEAST_LINES = 10000
FLAGS = "-O2 -ffp-contract=off"


def run_logged(command, tree, log, **settings):
    with log.open("w") as file:
        if subprocess.run(command, cwd=tree, stdout=file, stderr=file,
                          env={**os.environ, **settings}).returncode:
            sys.exit(f"failed: {shlex.join(map(str, command))}; see {log}")
    return log.read_text()


def library_sources(folder):
    listed = re.search(r"_la_SOURCES\s*=((?:.*\\\n)*.*)", (folder / "Makefile.am").read_text())
    return [folder / name for name in listed[1].split() if name.endswith(".c")]


def check(source, build):
    work = build / "wrapped-project"
    tree, stats = work / "tree", work / "stats.jsonl"
    shutil.rmtree(work, ignore_errors=True)
    shutil.copytree(source, tree, symlinks=True)
    for file in tree.rglob("*"):  # or make would regenerate what the distribution has patched
        os.utime(file, (1e9, 1e9), follow_symlinks=False)
    (tree / "memo.h").symlink_to(build / "include/memo.h")
    make = ["make", f"-j{os.cpu_count()}"]
    run_logged(["./configure", "--disable-shared", "--disable-dependency-tracking", "CFLAGS=-O0"],
               tree, work / "configure.log")
    for part in NEEDED:
        run_logged([*make, "-C", part], tree, work / "make.log")

    files = [file for part in TESTED for file in library_sources(tree / part)]
    lines = sum(file.read_bytes().count(b"\n") for file in files)
    if lines < LEAST_LINES:
        sys.exit(f"{lines:,} lines of C were found, and the target is for {LEAST_LINES:,}")
    listing = run_logged([build / "bin/memobench", "wrap", *files, "--all", "--out", work / "out",
                          "--", "-DHAVE_CONFIG_H", "-I.", *FLAGS.split()], tree, work / "wrap.log")
    for part in TESTED:
        shutil.copytree(work / "out" / part, tree / part, dirs_exist_ok=True)
    calls = [int(count) for count in re.findall(r"wrapped at (\d+) of", listing)]
    print(f"{len(files)} files, {lines:,} lines: {len(calls)} functions wrapped at {sum(calls):,} "
          f"calls; the logs are in {work}", flush=True)

    for part in TESTED:
        run_logged([*make, "-C", part, f"CFLAGS={FLAGS}"], tree, work / "make.log")
    for part in TESTED:  # as a user would, and then with every hit computed again
        run_logged([*make, "-C", part, "check"], tree, work / "check.log")
        said = run_logged(["./test"], tree / part, work / "verify.log", MEMO_VERIFY="1",
                          MEMO_WARMUP="0", MEMO_STATS=str(stats))
        if "MEMO_VERIFY" in said:
            sys.exit(f"a hit was wrong: see {work / 'verify.log'}")
    hits = [(name, counts["hits"]) for line in stats.read_text().splitlines()
            for name, counts in json.loads(line)["functions"].items() if counts["hits"]]
    print(f"its own tests pass, with {sum(n for _, n in hits):,} verified hits in "
          f"{len(dict(hits))} functions")
    return bool(hits)


if __name__ == "__main__":
    sys.exit(0 if check(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()) else 1)
