"""Runs make's packaging goals on the build that the other tests use."""
import os
import subprocess

import pytest


@pytest.fixture(scope="session")
def make(root, build):
    """`-o all` leaves the build as it is, while other tests run its programs."""
    env = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}

    def run(*arguments):
        return subprocess.run(["make", "-s", "-o", "all", f"BUILD={os.path.relpath(build, root)}",
                               *arguments], cwd=root, env=env, capture_output=True, text=True)
    return run
