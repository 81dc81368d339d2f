"""Generated programs print the same with the pass as without, at every level of optimisation.

`make test` tries one seed at each level. With DIFFERENTIAL_SEEDS=N it tries N seeds at all four.
Regions take several builds each: two seeds in `make test`, and else each seed at one level.
"""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

GENERATOR = Path(__file__).with_name("generate_program.py")
SEEDS = int(os.environ.get("DIFFERENTIAL_SEEDS", 0))
TRIALS = ([(seed, level) for seed in range(SEEDS) for level in range(4)] or
          [(level, level) for level in range(4)])
LEAST_SHARE_WITH_HITS = 1 / 4
REGION_TRIALS = [(seed, seed % 4) for seed in range(SEEDS)] or [(3, 0), (5, 2)]


@pytest.mark.parametrize("seed, level", TRIALS)
def test_a_generated_program_prints_the_same(forge, seed, level):
    source = subprocess.check_output([sys.executable, GENERATOR, str(seed)], text=True)
    strategy, settings = ("adaptive", {"MEMO_OPTIONS": "bypass=0"}) if seed % 2 else ("direct", {})
    pair = forge.pair(forge.write("generated.c", source, prelude=False), f"-O{level}", "-w",
                      strategy=strategy)
    run = pair.same_output(**settings)
    functions = re.findall(r"^f\d+", run.stdout, re.MULTILINE)
    with_hits = [name for name in functions if run.hits(name)]
    assert len(with_hits) >= LEAST_SHARE_WITH_HITS * len(functions) > 0


@pytest.mark.parametrize("seed, level", REGION_TRIALS)
def test_generated_regions_print_the_same_whatever_the_profile_says(forge, seed, level):
    source = subprocess.check_output([sys.executable, GENERATOR, str(seed), "regions"], text=True)
    build = forge.profiled(forge.write("generated.c", source, prelude=False), f"-O{level}", "-w",
                           *["-g"] * (seed % 3 == 2))
    build.record()
    for forgery in range(2 if SEEDS else 1):
        pair = build.use(build.forged_at_random(2 * seed + forgery),
                         strategy=[None, "direct"][forgery])
        run = pair.same_output()
        assert sum(run.hits(name) > 0 for name in run.functions if "#" in name) >= 3
