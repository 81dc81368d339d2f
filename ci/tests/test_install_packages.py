"""ci/install-packages on a fake machine, whose PATH holds no real package tool."""
import shutil
import subprocess

import pytest

PACKAGES = """\
# core commented-out a comment

core           cc       the compiler
core           yaml     reading configs
optional       gsl      an app
optional       g++      the microbenchmarks
test           cmocka   the unit tests
test-optional  browser  the page's tests
check-long     qemu     other processors
full           flang    Fortran
"""


class Machine:
    def __init__(self, root, folder):
        self.folder = folder
        self.bin = folder / "bin"
        self.bin.mkdir(parents=True)
        for name in "apt-get", "dpkg", "dpkg-query", "id", "sudo":
            (self.bin / name).symlink_to(root / "ci/tests/fake-apt")
        for name in "dirname", "env", "grep", "head", "sed", "xargs", "echo":
            (self.bin / name).symlink_to(shutil.which(name))
        shutil.copy(root / "ci/install-packages", folder)
        (folder / "packages.txt").write_text(PACKAGES)
        self.mark("installed")

    def mark(self, quality, *packages):
        (self.folder / quality).write_text("".join(f"{name}\n" for name in packages))

    def installed(self):
        return set((self.folder / "installed").read_text().split())

    def run(self, goal="reproduce", status=0, **settings):
        env = {"PATH": str(self.bin), "FAKE": str(self.folder), "FAKE_UID": "0", **settings}
        done = subprocess.run([self.folder / "install-packages", goal], env=env, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=60)
        assert done.returncode == status, done.stdout
        return done.stdout


@pytest.fixture
def machine(root, tmp_path):
    return Machine(root, tmp_path / "a b'é")


@pytest.mark.parametrize("goal, settings, expected", [
    ("reproduce", {}, "cc yaml gsl g++"),
    ("reproduce", {"MINIMAL": "1"}, "cc yaml"),
    ("reproduce", {"MINIMAL": "0", "NO_INSTALL": "0"}, "cc yaml gsl g++"),
    ("reproduce", {"FULL": "1"}, "cc yaml gsl g++ flang"),
    ("test", {}, "cc yaml gsl g++ flang cmocka browser"),
    ("test", {"MINIMAL": "1"}, "cc yaml cmocka"),
    ("check-long", {}, "cc yaml gsl g++ flang cmocka browser qemu"),
])
def test_a_fresh_machine_gets_the_groups_of_the_goal(machine, goal, settings, expected):
    machine.run(goal, **settings)
    assert machine.installed() == set(expected.split())


def test_packages_and_size_are_named_before_installing(machine):
    machine.mark("installed", "cc")
    before, _ = machine.run().split("fake: install")
    for words in "reading configs", "the microbenchmarks", "get 3 MB", "9 MB of additional disk":
        assert words in before
    assert "the compiler" not in before


def test_root_does_not_use_sudo(machine):
    assert "fake: sudo" not in machine.run()


def test_another_user_goes_through_sudo(machine):
    assert "fake: sudo" in machine.run(FAKE_UID="1000")
    assert "yaml" in machine.installed()


def test_nothing_to_install_is_silent_and_updates_nothing(machine):
    machine.mark("installed", "cc", "yaml", "gsl", "g++")
    assert machine.run(FAKE_UID="1000") == ""


def test_a_copy_for_another_architecture_does_not_count(machine):
    machine.mark("foreign", "yaml")
    machine.run()
    assert "yaml" in machine.installed()


@pytest.mark.parametrize("absent, settings, cause", [
    ([], {"NO_INSTALL": "1"}, "NO_INSTALL"),
    (["apt-get", "dpkg", "dpkg-query"], {}, "no apt"),
    (["sudo"], {"FAKE_UID": "1000"}, "no sudo"),
])
def test_the_list_is_printed_where_nothing_may_be_installed(machine, absent, settings, cause):
    for name in absent:
        (machine.bin / name).unlink()
    output = machine.run(**settings)
    assert cause in output and "cc yaml gsl g++" in output and "reading configs" in output
    assert "fake:" not in output


@pytest.mark.parametrize("quality, reason", [
    ("unknown", "Unable to locate package gsl"),
    ("conflicting", "would remove users-own"),
    ("snap", "snap"),
    ("virtual", "stands for another"),
    ("undownloadable", "installation failed"),
])
def test_an_optional_package_is_skipped_by_name_and_the_rest_installed(machine, quality, reason):
    machine.mark(quality, "gsl")
    (line,) = [line for line in machine.run().splitlines() if line.startswith("skipping")]
    assert line.startswith("skipping gsl: ") and reason in line
    assert machine.installed() == {"cc", "yaml", "g++"}


def test_apt_is_asked_once_about_optional_packages_that_can_all_be_had(machine):
    machine.run("check-long")
    questions = [line.split() for line in (machine.folder / "questions").read_text().splitlines()]
    (question,) = [names for names in questions if "gsl" in names]
    assert set(question) == machine.installed()


def test_one_package_that_cannot_be_had_is_found_in_few_questions(machine):
    names = {f"extra{number}" for number in range(32)}
    (machine.folder / "packages.txt").write_text("".join(f"optional {name} x\n" for name in names))
    machine.mark("conflicting", "extra7")
    machine.run()
    assert machine.installed() == names - {"extra7"}
    assert len((machine.folder / "questions").read_text().splitlines()) == 1 + 2 * 5


def test_a_package_that_cannot_be_had_costs_no_second_update(machine):
    machine.mark("unknown", "gsl")
    machine.run()
    output = machine.run(FAKE_UID="1000")
    assert "skipping gsl" in output and "fake:" not in output


def test_empty_lists_are_updated_for_an_optional_package_alone(machine):
    machine.mark("installed", "cc", "yaml", "g++")
    machine.run()
    assert "gsl" in machine.installed()


@pytest.mark.parametrize("quality", ["unknown", "conflicting", "undownloadable"])
def test_a_core_package_that_cannot_be_had_is_an_error(machine, quality):
    machine.mark(quality, "yaml")
    error = machine.run(status=1).split("install-packages: ")[1]
    assert "yaml" in error and "NO_INSTALL=1" in error
    assert machine.installed() == set()


def test_an_unknown_goal_is_refused(machine):
    assert "usage" in machine.run("everything", status=2)


def test_every_shipped_package_has_a_known_group_and_a_purpose(root):
    lines = (root / "ci/packages.txt").read_text().splitlines()
    rows = [line.split(maxsplit=2) for line in lines if line and not line.startswith("#")]
    groups = {"core", "optional", "test", "test-optional", "check-long", "full"}
    assert [row for row in rows if len(row) != 3 or row[0] not in groups] == []
    assert len({row[1] for row in rows}) == len(rows)


@pytest.mark.parametrize("settings", [{}, {"FULL": "1"}])
def test_reproduce_brings_llvm_but_flang_only_in_full_and_keeps_the_user_s_openmp(
        machine, root, settings):
    shutil.copy(root / "ci/packages.txt", machine.folder)
    machine.mark("conflicting", "libomp-19-dev")
    assert "skipping libomp-19-dev: it would remove users-own" in machine.run(**settings)
    of_llvm = {name for name in machine.installed() if "-19" in name}
    always = {"clang-19", "llvm-19-dev", "libclang-19-dev"}
    assert of_llvm == always | ({"flang-19"} if settings else set())
