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
    done = bench.command("prebuild", "host.yaml", "--out", "new/built")
    assert done.returncode == 0, done.stderr
    toolchain = bench.folder / "new/built/solver/toolchain.json"
    toolchain.write_text(toolchain.read_text(), encoding="utf-8-sig")
    (bench.folder / "solver.c").unlink()
    prebuilt = APP.replace("[gcc]", "[no-such-tool]") + "    prebuilt: new/built/solver"
    outcome = bench.run(prebuilt + VARIANTS, env={"CC": "false"})
    assert outcome.status == 0, outcome.stderr
    assert [outcome.line(name)["pairs"] for name in ("quiet", "unoptimised")] == ["2", "2"]
    assert "without a build for 'other-compiler'" in outcome.line("other-compiler")["reason"]
    assert outcome.run["toolchain"]["CC"].startswith("gcc")
    hashes = {row["variant"]: row.get("binary_hash") for row in outcome.run["rows"]}
    assert hashes["plain"] != hashes["unoptimised"]
    assert outcome.lines_of("compile-time") == []


def test_a_damaged_description_of_the_toolchain_is_named(bench):
    bench.write("built/toolchain.json", "{")
    outcome = bench.run("{apps: {name: a, run: echo, prebuilt: built}, variants: {name: v}}")
    assert "toolchain.json:1: not valid JSON" in outcome.run["toolchain"]["toolchain.json"]


def test_a_build_that_fails_stops_prebuild_with_its_message(bench):
    bench.write("host.yaml", APP.replace("solver.c", "missing.c") + VARIANTS)
    done = bench.command("prebuild", "host.yaml", "--out", "built")
    assert done.returncode == 2 and "solver, unoptimised: " in done.stderr
    assert "missing.c" in done.stderr
