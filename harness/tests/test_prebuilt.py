"""memobench prebuild, and apps that come prebuilt."""

VARIANTS = """
variants:
  - {name: quiet, env: {A: 1}}
  - {name: unoptimised, flags: -O0}
  - {name: other-compiler, compiler: gcc}
"""
APP = """
apps:
  - name: solver
    build: $CC $CFLAGS -o $OUT solver.c -lm
    generator: $CC -o $OUT solver.c -lm
    requires: [gcc]
    run: $OUT
    inputs: [{name: made, generate: 1, stdin: $INPUT}]
"""


def test_a_prebuilt_app_is_measured_without_its_source_or_a_compiler(bench):
    bench.write("host.yaml", APP + VARIANTS)
    done = bench.command("prebuild", "host.yaml", "--out", "built")
    assert done.returncode == 0, done.stderr
    (bench.folder / "solver.c").unlink()
    prebuilt = APP.replace("[gcc]", "[no-such-tool]") + "    prebuilt: built/solver"
    outcome = bench.run(prebuilt + VARIANTS, env={"CC": "false"})
    assert outcome.status == 0, outcome.stderr
    assert [outcome.line(name)["pairs"] for name in ("quiet", "unoptimised")] == ["2", "2"]
    assert "without a build for 'other-compiler'" in outcome.line("other-compiler")["reason"]
    assert outcome.run["toolchain"]["CC"].startswith("gcc")
    hashes = {row["variant"]: row.get("binary_hash") for row in outcome.run["rows"]}
    assert hashes["plain"] != hashes["unoptimised"]
    assert outcome.lines_of("compile-time") == []


def test_a_build_that_fails_stops_prebuild_with_its_message(bench):
    bench.write("host.yaml", APP.replace("solver.c", "missing.c") + VARIANTS)
    done = bench.command("prebuild", "host.yaml", "--out", "built")
    assert done.returncode == 2 and "solver, unoptimised: " in done.stderr and "missing.c" in done.stderr
