"""Builds a preload library that memoizes the functions in a list. See docs/preload.md."""
import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from .entry_points import source
from .function_list import MOST_BYTES, Library, Refusal, read_list

BUILD = Path(__file__).resolve().parents[2]
COMPILER = shlex.split(os.environ.get("CC") or "cc")


def run(*command: str, text: str = "") -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, input=text, capture_output=True, text=True,
                          errors="surrogateescape", env={**os.environ, "LC_ALL": "C"})


def check_library(library: Library, folder: Path) -> None:
    """Also gives it the name under which a running program finds it."""
    is_path = "/" in library.name
    path = (str(folder / library.name) if is_path
            else run(*COMPILER, f"-print-file-name={library.name}").stdout.strip())
    if not os.path.isfile(path):
        raise Refusal(library.line, f"cannot find {library.name!r}: give its file name, such as "
                      "libgsl.so, or a path from the list's folder")
    listing = run("readelf", "--wide", "--dynamic", "--dyn-syms", os.path.abspath(path))
    if listing.returncode:
        raise Refusal(library.line, f"{path} is not a shared library: if it is a linker script, "
                      "name the file with the version number")
    symbols = re.findall(r" I?FUNC .* \d+ (\w+)(?:@\S+)?$", listing.stdout, re.M)
    for function in library.functions:
        if function.name not in symbols:
            raise Refusal(function.line, f"{library.name} has no function {function.name}")
        if symbols.count(function.name) > 1:
            raise Refusal(function.line, f"{library.name} has several versions of {function.name}, "
                          "and a call might reach the wrong one")
    soname = re.search(r"\(SONAME\).*\[(.*)\]", listing.stdout)
    library.name = soname[1] if soname and not is_path else os.path.abspath(path)


def build(options: argparse.Namespace) -> None:
    with open(options.list, "rb") as file:
        found = read_list(file.read(MOST_BYTES + 1))
    folder = Path(options.list).absolute().parent
    for library in found.libraries:
        check_library(library, folder)
    output = Path(options.output).absolute()
    if output.exists() and any(os.path.exists(path) and output.samefile(path) for path in
                               [options.list, *(library.name for library in found.libraries)]):
        raise Refusal(0, f"the output would replace {options.output}, which is an input")
    with tempfile.TemporaryDirectory(dir=output.parent) as scratch:
        done = run(*COMPILER, "-std=gnu11", "-O2", "-D_GNU_SOURCE", "-fPIC", "-shared", "-w",
                   "-fexceptions", "-fvisibility=hidden",
                   f"-DMEMO_STRATEGY={options.strategy}", "-DMEMO_MECHANISM=preload",
                   "-include", str(BUILD / "include/memo.h"),
                   "-include", str(Path(__file__).with_name("calls.h")),
                   f"-I{folder}", *(f"-I{path}" for path in options.include),
                   "-x", "c", "-", "-o", f"{scratch}/library.so", "-Wl,-z,nodelete,--as-needed",
                   "-pthread", "-ldl", text=source(found, options.list))
        if done.returncode:
            # Later errors follow from the first, and columns are those of the generated code.
            first = re.search(r"^(.*?:\d+):\d+: (?:fatal )?error: (.*)", done.stderr, re.M)
            sys.exit(f"{first[1]}: {first[2].removeprefix('static assertion failed: ')}" if first
                     else done.stderr)
        os.replace(f"{scratch}/library.so", output)


def main() -> None:
    parser = argparse.ArgumentParser(prog="memo-preload", description=__doc__,
                                     epilog="example: memo-preload gsl.txt -o libmemo-gsl.so")
    parser.add_argument("list", help="the file of libraries, headers and prototypes")
    parser.add_argument("-o", "--output", required=True, help="the library to write")
    parser.add_argument("--strategy", default="adaptive", help="default: adaptive")
    parser.add_argument("-I", dest="include", action="append", default=[], metavar="FOLDER",
                        help="where else to look for headers")
    options = parser.parse_args()
    try:
        header = (BUILD / "include/memo.h").read_text()
        (strategies,) = re.findall(r'MEMO_STRATEGY must be one of: (.*)"', header)
        if options.strategy not in re.findall(r"\w+", strategies):
            parser.error(f"--strategy must be one of: {strategies}")
        if not Path(options.output).absolute().parent.is_dir():
            parser.error(f"there is no folder for {options.output}")
        build(options)
    except Refusal as refusal:
        sys.exit(f"{options.list}{f':{refusal.line}' if refusal.line else ''}: {refusal}")
    except OSError as error:
        sys.exit(f"memo-preload: {error.filename2 or error.filename}: {error.strerror}")


if __name__ == "__main__":
    main()
