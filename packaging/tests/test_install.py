"""make install and uninstall, and what an installation offers to builds, shells and readers."""
import os
import re
import shutil
import subprocess

import pytest

PROGRAM = r"""
#include <memo.h>
#include <memo_channels.h>
#include <math.h>
#include <stdio.h>
static double wave(double x) { return sin(x) * x; }
MEMO_WRAP(double, wave_memo, wave, double)
int main(int argc, char **argv) { (void)argv; printf("%.4f\n", wave_memo(argc)); }
"""


def output(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def files(folder):
    return {path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir()}


def subcommands(program):
    return re.findall(r"^  ([a-z-]+)  ", output(program, "--help"), re.M)


@pytest.fixture(scope="module")
def prefix(make, tmp_path_factory):
    """Staged under one name and used under another."""
    top = tmp_path_factory.mktemp("install")
    done = make("install", f"DESTDIR={top}/it's staged", "PREFIX=/opt/a b")
    assert done.returncode == 0, done.stderr
    return (top / "it's staged/opt/a b").rename(top / "moved")


def test_an_installation_holds_no_tests_and_no_link_to_the_checkout(prefix, root):
    assert (prefix / "share/memobench/apps/atmi/app.yaml").is_file()
    for path in files(prefix):
        assert not {"tests", "__pycache__"} & set(path.relative_to(prefix).parts)
        assert root not in path.resolve().parents
        assert path.stat().st_mode & 0o026 == 0o004, path


def test_the_installed_manual_has_what_it_links_to(prefix):
    manual = prefix / "share/doc/memobench"
    for page in [*manual.glob("*.md"), *manual.glob("docs/*.md")]:
        for path in re.findall(r"\]\((?!https?:)([\w./-]+)[#)]", page.read_text()):
            assert (page.parent / path).exists(), f"{page.name}: {path}"
    assert os.access(manual / "ci/shards-step", os.X_OK)


def test_every_program_names_the_release_that_the_citation_does(prefix, root):
    (version,) = re.findall(r"^version: (.*)", (root / "CITATION.cff").read_text(), re.M)
    for program in set(os.listdir(prefix / "bin")) - {"memo-cc", "memo-c++", "memo-fc"}:
        assert output(prefix / "bin" / program, "--version") == f"{program} {version}\n"
        if program != "memobench":
            assert f"\nexample: {program} " in output(prefix / "bin" / program, "--help")


def test_every_subcommand_has_an_example_and_a_man_page_with_its_options(prefix):
    if not shutil.which("help2man"):
        pytest.skip("needs the package help2man")
    memobench = prefix / "bin/memobench"
    assert {"try", "reproduce", "wrap"} <= set(subcommands(memobench))
    for command in subcommands(memobench):
        text = output(memobench, command, "--help")
        assert re.search(rf"^examples?:.*memobench {command}", text, re.M | re.S)
        page = (prefix / f"share/man/man1/memobench-{command}.1").read_text().replace("\\-", "-")
        assert ".SH SYNOPSIS" in page and ".SH EXAMPLES" in page
        assert set(re.findall(r"--[a-z-]+", text)) <= set(re.findall(r"--[a-z-]+", page))


@pytest.mark.parametrize("page, manual, pattern", [
    ("libmemo.7", "preload.md", r"\bMEMO_[A-Z_]+"), ("memo-cc.1", "pass.md", r"-fmemo[a-z-]*")])
def test_the_written_man_pages_name_what_the_manual_does(root, page, manual, pattern):
    rows = re.findall(r"^\| (`.*?`) \|", (root / "docs" / manual).read_text(), re.M)
    names = set(re.findall(pattern, " ".join(rows)))
    text = (root / "packaging/man" / page).read_text().replace("\\-", "-")
    assert names and names <= set(re.findall(pattern, text))


@pytest.mark.parametrize("words, expected", [
    (["rep"], {"reproduce", "report", "replay"}), (["run", "--ro"], {"--rounds"}),
    (["run", "--size", "f"], {"full"}), (["try", "--", "prog", "--j"], set())])
def test_bash_completes_commands_and_options(prefix, words, expected):
    script = """. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                _memobench "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}" """
    assert set(output("bash", "-c", script, "bash",
                      prefix / "share/bash-completion/completions/memobench",
                      prefix / "bin/memobench", *words).split()) == expected


def test_pkg_config_gives_what_a_build_needs(prefix, tmp_path):
    (tmp_path / "main.c").write_text(PROGRAM)
    script = """cc main.c -u memo_run $(pkg-config --cflags --libs memo memo-channels)
                test -f "$(pkg-config --variable=preload memo)"; ./a.out"""
    env = {**os.environ, "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    assert output("sh", "-ec", script, cwd=tmp_path, env=env) == "0.8415\n"


@pytest.mark.parametrize("wanted, is_found", [("1.0", True), ("99", False)])
def test_cmake_finds_a_release_that_is_new_enough(prefix, tmp_path, wanted, is_found):
    if not shutil.which("cmake"):
        pytest.skip("needs the package cmake")
    (tmp_path / "main.c").write_text(PROGRAM)
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.10)
        project(solver {"C" if is_found else "NONE"})
        find_package(memo {wanted} REQUIRED)
        add_executable(solver main.c)
        target_link_libraries(solver PRIVATE memo::memo memo::channels)""")
    done = subprocess.run(["cmake", "-B", "b", f"-DCMAKE_PREFIX_PATH={prefix}"], cwd=tmp_path,
                          capture_output=True, text=True)
    if is_found:
        output("cmake", "--build", "b", cwd=tmp_path)
        assert output(tmp_path / "b/solver") == "0.8415\n"
    else:
        assert 'compatible with requested version "99"' in " ".join(done.stderr.split())


def test_installing_again_drops_old_files_and_uninstalling_leaves_the_user_s(make, tmp_path):
    shared = tmp_path / "share/memobench"
    shared.mkdir(parents=True)
    (shared / "installed-files").write_text("share/memobench/old.yaml\n")
    (shared / "old.yaml").touch()
    (shared / "mine.yaml").touch()
    assert make("-o", "man", "install", f"PREFIX={tmp_path}").returncode == 0
    assert (tmp_path / "bin/memobench").exists() and not (shared / "old.yaml").exists()
    assert make("uninstall", f"PREFIX={tmp_path}").returncode == 0
    assert files(tmp_path) == {shared / "mine.yaml"} and not (tmp_path / "lib/memobench").exists()
    assert "nothing is installed under" in make("uninstall", f"PREFIX={tmp_path}").stderr
