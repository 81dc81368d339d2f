"""ci/shards-parallel with local jobs, and ci/shards-slurm on a one-node Slurm of the test's own."""
import contextlib
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

# Each input is a family, and so a shard. The folder `busy` shows two shards that run at once.
EXPERIMENT = """\
apps:
  name: app
  run: sh app.sh
  inputs: [{name: one, args: one}, {name: two, args: two}, {name: three, args: three}]
variants: {name: same, env: {VARIANT: same}}
"""
APP = """\
mkdir busy || echo "$1" >>overlaps
echo "$1" >>runs
sleep 0.02
rmdir busy
if [ -e "wrong-$1" ]; then echo "$VARIANT"; fi
"""
# Stands between the template and memobench, and ends a shard as a crash or a refusal would.
SABOTEUR = """\
#!/bin/sh
case "$*" in
*"--shard $KILLED "*) kill -KILL $PPID; exit ;;
*"--shard $REFUSED "*) exit 2 ;;
esac
exec "$REAL" "$@"
"""
SLURM_CONF = """\
ClusterName=test
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/munge
AuthInfo=socket={state}/munge.socket
SlurmUser=root
StateSaveLocation={state}/controller
SlurmdSpoolDir={state}/node
SlurmctldPidFile={state}/slurmctld.pid
SlurmdPidFile={state}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SchedulerParameters=batch_sched_delay=0,sched_interval=1
# The node has room for four jobs, so only the template keeps the shards apart.
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName={host} NodeAddr={address} CPUs=4
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def wait_until(condition, what):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what()}"
        time.sleep(0.3)


def free_ports():
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        return a.getsockname()[1], b.getsockname()[1]


def loopback_address_of(host):
    with contextlib.suppress(socket.gaierror):
        address = socket.gethostbyname(host)
        return address if address.startswith("127.") else None


def ask(env, *command):
    return subprocess.run(command, env=env, text=True, capture_output=True, timeout=60).stdout


@pytest.fixture(scope="module")
def slurm():
    """The environment in which Slurm's commands reach the test's daemons, and no others."""
    env = {name: value for name, value in os.environ.items()
           if not name.startswith(("SLURM", "SBATCH", "SQUEUE", "SINFO", "SCANCEL"))}
    env["PATH"] += ":/usr/sbin"
    for tool, package in [("munged", "munge"), ("slurmctld", "slurmctld"), ("slurmd", "slurmd"),
                          ("sbatch", "slurm-client")]:
        if not shutil.which(tool, path=env["PATH"]):
            pytest.skip(f"{tool} is not installed (package {package})")
    if os.geteuid() != 0:
        pytest.skip("only root can run slurmd")
    host = socket.gethostname().split(".")[0]
    address = loopback_address_of(host)
    if not address:
        pytest.skip(f"Slurm listens at the address of the name {host}, which is not a loopback one")

    with contextlib.ExitStack() as stack:
        # Not under pytest's folder: a socket's path must be short, and open to all for munged.
        state = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-", dir="/tmp")))
        state.chmod(0o755)
        (state / "munge.key").touch(0o600)
        (state / "munge.key").write_bytes(os.urandom(128))
        (state / "slurm.conf").write_text(
            SLURM_CONF.format(host=host, address=address, ports=free_ports(), state=state))
        env["SLURM_CONF"] = str(state / "slurm.conf")
        log = stack.enter_context(open(state / "daemons.log", "a"))

        def start(*command):
            daemon = subprocess.Popen(command, env=env, cwd=state, stdout=log, stderr=log)
            stack.callback(daemon.wait, 60)
            stack.callback(daemon.terminate)

        start("munged", "--foreground", f"--socket={state}/munge.socket",
              *(f"--{kind}-file={state}/munge.{kind}" for kind in ("key", "pid", "seed")))
        wait_until((state / "munge.socket").exists, (state / "daemons.log").read_text)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_until(lambda: ask(env, "sinfo", "--noheader", "--format=%T") == "idle\n",
                   (state / "daemons.log").read_text)
        yield env
        ask(env, "scancel", "--partition=all")
        wait_until(lambda: not ask(env, "squeue", "--noheader"), lambda: "the jobs to end")


class User:
    """Keeps the templates, experiment and results under names that break careless quoting."""

    def __init__(self, root, build, folder, scheduler, env):
        self.folder, self.scheduler = folder, scheduler
        self.out = folder / "-out %j {1} =é"
        self.filters = ["--variant", "s*"]
        folder.mkdir()
        for name in f"shards-{scheduler}", "shards-step":
            shutil.copy(root / "ci" / name, folder)
        (folder / "my {} sweep.yaml").write_text(EXPERIMENT)
        (folder / "app.sh").write_text(APP)
        (folder / "saboteur").write_text(SABOTEUR)
        (folder / "saboteur").chmod(0o755)
        # Drawing takes seconds and has its own tests.
        (folder / "matplotlib.py").write_text("raise ImportError")
        self.env = {**env, "MEMOBENCH": "./saboteur", "REAL": str(build / "bin/memobench"),
                    "PYTHONPATH": str(folder), "HOSTS": ":", "HOME": str(folder.parent)}

    def launch(self, count="3", experiment="my {} sweep.yaml", **settings):
        return subprocess.run(
            [f"./shards-{self.scheduler}", count, self.out.name, experiment, "--smoke",
             *self.filters], cwd=self.folder, env={**self.env, **settings}, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=180)

    def measure(self, **settings):
        """Whether the merge succeeded, and what it said."""
        done = self.launch(**settings)
        if self.scheduler == "parallel":
            return done.returncode == 0, done.stdout
        assert done.returncode == 0, done.stdout
        wait_until(lambda: not ask(self.env, "squeue", "--noheader"),
                   lambda: ask(self.env, "squeue"))
        merge = done.stdout.split(" Job ")[1].split()[0]
        state = ask(self.env, "squeue", "--noheader", "--states=all", "--format=%T", "-j", merge)
        assert (self.out / "slurm.log").exists()
        return state == "COMPLETED\n", (self.out / "merge.log").read_text()

    def merged(self):
        run = json.loads((self.out / "merged/run.json").read_text())
        return run["finished"], {row["input"] for row in run["rows"]}

    def runs_of(self, name):
        return (self.folder / "runs").read_text().split().count(name)


@pytest.fixture(params=["parallel", pytest.param("slurm", marks=pytest.mark.slow)])
def user(request, root, build, tmp_path):
    if request.param == "parallel" and not shutil.which("parallel"):
        pytest.skip("GNU parallel is not installed (package parallel)")
    env = request.getfixturevalue("slurm") if request.param == "slurm" else os.environ
    return User(root, build, tmp_path / "a b'\"$x;{}*", request.param, env)


def test_a_killed_shard_is_named_and_the_same_command_measures_only_that(user):
    whole, said = user.measure(KILLED="2/3")
    assert not whole and "shard 2/3 did not start, or was killed" in said, said
    assert user.merged() == (False, {"one", "three"})
    before = user.runs_of("one")

    whole, said = user.measure()
    assert whole and "All 3 shards" in said, said
    assert user.merged() == (True, {"one", "two", "three"})
    assert user.runs_of("one") == before > 0
    assert not (user.folder / "overlaps").exists()


@pytest.mark.slow
def test_a_wrong_row_and_a_refusal_fail_the_merge_every_time(user):
    user.out = user.folder / "back\\slash %j"
    (user.folder / "wrong-one").touch()
    for _ in range(2):
        whole, said = user.measure(REFUSED="3/3")
        assert not whole and "shard 1/3 has a wrong or failed row" in said, said
        assert "shard 3/3 ended with status 2" in said and "shard 2/3" not in said


@pytest.mark.slow
def test_a_changed_experiment_does_not_pass_for_measured(user):
    assert user.measure(count="1")[0]
    (user.folder / "other.yaml").write_text(EXPERIMENT.replace("three", "four"))
    whole, said = user.measure(count="1", experiment="other.yaml")
    assert not whole and "shard 1/1 ended with status 2" in said, said


@pytest.mark.parametrize("held, arguments, cause", [
    ("count", {"count": "0"}, "from 1 to"),
    ("count", {"count": "3"}, "holds 2 shards, not 3"),
    ("count", {"experiment": "absent.yaml"}, "no experiment absent.yaml"),
    ("count", {"MEMOBENCH": "absent"}, "set MEMOBENCH"),
    ("merged", {}, "not empty"),
])
def test_a_bad_command_is_refused_and_changes_nothing(user, held, arguments, cause):
    user.out.mkdir()
    (user.out / held).write_text("2\n")
    done = user.launch(**arguments)
    assert done.returncode == 2 and cause in done.stdout
    assert [(path.name, path.read_text()) for path in user.out.iterdir()] == [(held, "2\n")]


@pytest.mark.slow
def test_odd_names_pass_through_the_filters_as_text(user):
    name = '=a "b" <b>$x$ it\'s {} %j'
    (user.folder / "odd.yaml").write_text(json.dumps({
        "name": name, "variants": {"name": name, "env": {"A": 1}},
        "apps": {"name": name, "run": "echo", "inputs": [{"name": name}, {"name": "other"}]}}))
    user.filters = ["--app", name, "--input", name, "--variant", name]
    whole, said = user.measure(count="1", experiment="odd.yaml")
    assert whole, said
    assert user.merged() == (True, {name})
