"""Runs a memoized program, and reads the lines that it leaves in MEMO_STATS."""
import json
import os
import subprocess
from dataclasses import dataclass


@dataclass
class Run:
    stdout: str
    stderr: str
    stats: list  # one line for each process that reported

    @property
    def functions(self):
        """The counts of the only process."""
        (line,) = self.stats
        return line["functions"]

    @property
    def functions_if_any(self):
        """The same, for a program that may hold no runtime, and so may report nothing."""
        return self.functions if self.stats else {}

    def hits(self, name):
        return self.functions_if_any.get(name, {}).get("hits", 0)


def read_stats(file):
    return [json.loads(line) for line in file.read_text().splitlines()] if file.exists() else []


def run_counted(command, folder, stats=True, **settings):
    """With no environment but PATH and the settings. Fails the test unless it ends with 0."""
    file = folder / "stats.jsonl"
    file.unlink(missing_ok=True)
    env = {"PATH": os.environ["PATH"], **({"MEMO_STATS": file.name} if stats else {}), **settings}
    done = subprocess.run(command, cwd=folder, env=env, text=True, capture_output=True, timeout=60)
    assert done.returncode == 0, f"{command}: {done.returncode} {done.stderr}"
    return Run(done.stdout, done.stderr, read_stats(file))
