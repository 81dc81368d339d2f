"""Fixtures that every folder's tests share."""
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent


@pytest.fixture(scope="session")
def root():
    """The top of the source tree."""
    return ROOT


@pytest.fixture(scope="session")
def build():
    """The folder that make built into."""
    return ROOT / os.environ.get("MEMOBENCH_BUILD", "build")
