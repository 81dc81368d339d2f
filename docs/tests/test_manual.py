"""The manual's links lead somewhere, and its commands run."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
# impls/strategies/tests/test_walk_through.py runs that one.
WITH_COMMANDS = [page for page in PAGES if "```sh" in page.read_text()
                 and page.name != "strategies.md"]
BLOCK = re.compile(r"(?:Save\s+this\s+as\s+`(\S+)`[^`\n]*:\n\n)?```(\w*)\n(.*?)```", re.S)
# Files that a page shows without "Save this as": the name, and the kind of its first block.
SHOWN = {"configs.md": ("solver.yaml", "yaml"), "channels.md": ("collatz.c", "c"),
         "ci.md": ("bench/gate.yaml", "yaml"), "long-runs.md": ("sizes.yaml", "yaml")}
USER_FILES = {
    "model.c": "#include <math.h>\ndouble gain(double x) { return pow(x, 0.3) * j1(x); }\n",
    "grid.txt": "",
    "experiment.yaml": "apps: [{name: solver, run: ./solver}]\nvariants: [preload]\n",
    "Makefile": "solver: solver.c FORCE\n\t$(CC) -O2 -o $@ $< -lm\nFORCE:\n"
                "libfast.so: model.c\n\t$(CC) -shared -fPIC -o $@ $< -lm\n",
    "CMakeLists.txt": "cmake_minimum_required(VERSION 3.10)\nproject(solver C)\n",
}


def name_of(page):
    return page.name


def headings(page):
    titles = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "results/reference/README.md",
                                  *sorted(ROOT.glob("apps/*/README.md"))],
                         ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_file_and_a_heading(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text()))
    for path, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not heading or heading in headings(target), f"{path}#{heading}"


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)", (ROOT / "README.md").read_text()))
    assert listed == {page.name for page in ROOT.glob("docs/*.md")}


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


@pytest.fixture(scope="module")
def stored_run(build, tmp_path_factory):
    """Sleeping is steady enough for `compare` on any machine."""
    folder = tmp_path_factory.mktemp("stored")
    write(folder / "nap.yaml", "apps: [{name: nap, run: sleep 0.2}]\nvariants: [preload]\n")
    subprocess.run([build / "bin/memobench", "run", "nap.yaml", "--out", "run", "--rounds", "25"],
                   cwd=folder, check=True, capture_output=True)
    return folder / "run"


def add_user_files(top, stored_run):
    for name, text in USER_FILES.items():
        write(top / name, text)
    shutil.copy(HERE / "user/solver.c", top)
    subprocess.run(["gcc", "-O2", "-o", "solver", "solver.c", "-lm"], cwd=top, check=True)
    for name in "program", "prog":
        shutil.copy(top / "solver", top / name)
    for folder, name in [("my-program", "Makefile"), ("my-program", "solver.c"),
                         ("bench", "solver.c")]:
        write(top / folder / name, (top / name).read_text())
    for name in "runs/main runs/branch runs/a runs/b old new results/latest DIR".split():
        shutil.copytree(stored_run, top / name)


def link_checkout(top, build):
    """With ./shorten in the place of each command that would take minutes."""
    for name in "apps", "ci", "configs", "impls":
        (top / name).symlink_to(ROOT / name)
    programs = top / "build/bin"
    programs.mkdir(parents=True)
    for name in "lib", "include", "share":
        (top / "build" / name).symlink_to(build / name)
    (ROOT / "build/sysroot").mkdir(parents=True, exist_ok=True)
    for name in "sysroot", "aarch64-linux-gnu":
        (top / "build" / name).symlink_to(ROOT / "build" / name)
    for name in "memobench", "memobench-micro", "make", "sudo":
        (programs / name).symlink_to(HERE / "shorten")
    for program in (build / "bin").iterdir():
        if not (programs / program.name).exists():
            (programs / program.name).symlink_to(program)


def copy_checkout(top, build):
    """For the page that edits the tree and builds it again."""
    for name in "Makefile version.h apps ci configs harness impls microbench packaging".split():
        subprocess.run(["cp", "-a", ROOT / name, top], check=True)
    subprocess.run(["cp", "-a", build, top / "build"], check=True)
    for name in "apps", "configs", "report":
        (top / "build/share/memobench" / name).unlink()
    old_name = os.environ.get("MEMOBENCH_BUILD", "build")
    for dependencies in (top / "build").rglob("*.d"):
        dependencies.write_text(dependencies.read_text().replace(f"{old_name}/", "build/"))
    subprocess.run(["make", "-s", "build/bin/memobench"], cwd=top, check=True,
                   env={**os.environ, "MAKEFLAGS": ""})


def script_of(page, top):
    """Files are saved when the reader comes to them, since a later command may build them."""
    blocks = BLOCK.findall(page.read_text())
    if page.name in SHOWN:
        name, wanted = SHOWN[page.name]
        write(top / name, next(text for _, kind, text in blocks if kind == wanted))
    script = ""
    for name, kind, text in blocks:
        if name:
            script += f"mkdir -p $(dirname {name}); cat >{name} <<'SAVED'\n{text}SAVED\n"
        elif kind == "sh":
            script += text
    return script


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_COMMANDS, ids=name_of)
def test_the_commands_run(page, build, stored_run, tmp_path):
    if not (build / "bin/memo-cc").exists() or not (build / "bin/memobench-micro").exists():
        pytest.skip("needs a whole build: make names the packages that are missing")
    top = tmp_path / "checkout"
    top.mkdir()
    if page.name == "extending.md":
        copy_checkout(top, build)
    else:
        link_checkout(top, build)
        add_user_files(top, stored_run)
    script = script_of(page, top)
    if "origin/main" in script:
        script = """git init -q && git add Makefile model.c bench
                    git -c user.name=test -c user.email=test@localhost commit -qm base
                    git update-ref refs/remotes/origin/main HEAD\n""" + script
    env = {name: value for name, value in os.environ.items()
           if name not in {"MAKEFLAGS", "MAKELEVEL", "CC", "CFLAGS"}}
    env.update(PATH=f"{top}/build/bin:{env['PATH']}", NO_INSTALL="1", MANUAL_ROOT=str(ROOT),
               MANUAL_BUILD=str(build), PKG_CONFIG_PATH=str(build / "lib/pkgconfig"))
    done = subprocess.run(["sh", "-exc", script], cwd=top, env=env, text=True, errors="replace",
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)
    if page.name == "external.md":  # no suite is here
        assert done.returncode == 2 and "/opt/parsec-3.0" in done.stdout, done.stdout[-4000:]
    else:
        assert done.returncode == 0, done.stdout[-4000:]
