"""Mistakes in an experiment or on the command line, and files as people save them."""
import pathlib

import pytest

APP = "apps: [{name: a, run: echo}]\n"
VARIANT = "variants: [plain]\n"
LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))
TOWER = "a0: &a0 x\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(40))
SAMPLE = pathlib.Path(__file__).with_name("experiment-v1.yaml")


def app(line):
    return f"{VARIANT}apps:\n  - name: a\n    run: echo\n    {line}\n"


@pytest.mark.parametrize("text, line, message", [
    (APP + "varaints: [plain]", 2, "'varaints' in an experiment (did you mean 'variants'?)"),
    (APP + "variants:\n  - prelaod", 3, "unknown variant 'prelaod' (did you mean 'preload'?)"),
    (VARIANT + "apps: [atim]", 2, "unknown app 'atim' (did you mean 'atmi'?)"),
    (VARIANT + "apps: [x/app.yaml]", 2, "there is no file"),
    (VARIANT + "apps: [{name: a}]", 2, "needs a value for 'run'"),
    (VARIANT + "apps: [atmi, atmi]", 2, "a second app"),
    (VARIANT + "apps: []", 2, "needs a value for 'apps'"),
    (app("timeot: 5"), 5, "(did you mean 'timeout'?)"),
    (app("timeout: soon"), 5, "'timeout' must be a time"),
    (app("run: again"), 5, "'run' is already on line 4"),
    (app("build: [cc, x.c]"), 5, "'build' takes text"),
    (app("prepare: ! grep x"), 5, "begins with '!'"),
    (app("source: absent"), 5, "is not a folder"),
    (app("outputs: ${NO_SUCH_VARIABLE}/x"), 5, "NO_SUCH_VARIABLE is not set"),
    (app("ignore: '('"), 5, "not a regular expression"),
    (app(r"ignore: '\d+'"), 5, "[0-9]"),
    (app("inputs: [{name: x, size: ful}]"), 5, "(did you mean 'full'?)"),
    (app("inputs: [{name: x, size: train}]"), 5, "never measured"),
    (APP + VARIANT + "size: train", 3, "unknown size 'train'"),
    (app("inputs: [{name: x}, {name: x}]"), 5, "a second input"),
    (app("inputs: [{name: x, generate: 1}]"), 5, "'generator'"),
    (app("requires: [{package: x}]"), 5, "exactly one of"),
    (APP + "variants: [{name: v, baseline: plian}]", 2, "(did you mean 'plain'?)"),
    (APP + "variants: [{name: v, baseline: w}, {name: w, baseline: v}]", 2, "circle"),
    (APP + "variants: [{name: v, env: {A=1}}]", 2, "not a variable's name"),
    (APP + "variants: [{name: v, compiler: {fortarn: x}}]", 2, "(did you mean 'fortran'?)"),
    (APP + "variants: [{name: v, flags: {other: -O1}}]", 2, "takes what 'c' has"),
    (APP + "variants: [{name: v, flags: {c: -O1, C: -O3}}]", 2, "twice"),
    (APP + "variants: [{name: v, compiler: {c: [a, b]}}]", 2, "'c' takes text"),
    (APP + "variants: [{name: a/b}]", 2, "no /"),
    (APP + VARIANT + "compare: [{variant: plain, against: x}]", 3, "no variant 'x'"),
    (APP + VARIANT + "headline: [a/defualt]", 3, "(did you mean 'a/default'?)"),
    (APP + VARIANT + "rounds: 3", 3, "from 15"),
    (APP + VARIANT + "version: 2\nnovelty: 1", 3, "newer memobench"),
    (APP + VARIANT + "---\nname: x", 4, "second document"),
    ("apps:\n\t- a", 2, "not tabs"),
    ("name:\u00a0x\n" + APP, 2, "no-break spaces"),
    ("```yaml\n" + APP, 1, "remove the ```"),
    ("My runs\n" + APP, 2, "begin a title with #"),
    ("My runs\n# of May\n" + APP, 1, "begin a title with #"),
    ("My runs\n---\n" + APP, 1, "begin a title with #"),
    ("# nothing", 1, "empty"),
    ("apps: &a [*a]", 1, "anchor"),
    pytest.param("apps: " + "[" * 100000, 1, "deeper than the limit", id="deep"),
    pytest.param(LAUGHS, 16, "aliases written out", id="aliases"),
    pytest.param(TOWER, 32, "deeper than the limit", id="deep-through-aliases"),
])
def test_a_bad_config_names_file_line_and_cause(bench, text, line, message):
    outcome = bench.run(text)
    assert outcome.status == 2
    assert outcome.stderr.startswith(f"experiment.yaml:{line}: ") and message in outcome.stderr
    assert not outcome.folder.exists()


def test_a_mistake_in_an_app_file_names_that_file(bench):
    bench.write("app.yaml", "name: a\nrnu: echo\n")
    assert "app.yaml:2: unknown key 'rnu'" in bench.run(VARIANT + "apps: [app.yaml]").stderr


def test_lists_that_multiply_past_the_limit_are_refused_unless_filtered(bench):
    inputs, variants = (", ".join(f"{{name: n{i}}}" for i in range(count)) for count in (1000, 100))
    text = f"apps: [{{name: a, run: echo, inputs: [{inputs}]}}]\nvariants: [{variants}]"
    outcome = bench.run(text, "--dry-run")
    assert outcome.status == 2 and "101000 rows, more than the limit" in outcome.stderr
    assert bench.run(text, "--dry-run", "--input", "n1").status == 0


def test_an_endless_file_is_refused(bench):
    assert "limit of 1 MiB" in bench.command("run", "/dev/zero", "--out", "out").stderr


@pytest.mark.parametrize("flags, message", [
    (["--budgte", "1m"], "did you mean '--budget'?"),
    (["--budget", "-1"], "--budget must be"),
    (["--budget"], "needs a value"),
    (["--smoke=yes"], "--smoke takes no value"),
    (["--pin", "-xy"], "unknown option '-x'"),
    (["--rounds", "14"], "from 15"),
    (["--size", "huge"], "--size must be"),
    (["--size", "train"], "--size must be"),
    (["another.yaml"], "unexpected argument"),
])
def test_a_bad_flag_is_named(bench, flags, message):
    outcome = bench.run(APP + VARIANT, *flags)
    assert outcome.status == 2 and message in outcome.stderr


@pytest.mark.parametrize("encoding, line_end", [
    ("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
])
def test_the_sample_of_version_1_reads_the_same_however_it_is_saved(bench, encoding, line_end):
    text = SAMPLE.read_text(encoding="utf-8").replace("\n", line_end)
    (bench.folder / "saved.yaml").write_bytes(text.encode(encoding))
    outcome = bench.outcome(bench.command("run", "saved.yaml", "--out", "out", "--smoke"), "out")
    assert outcome.status == 0, outcome.stderr
    experiment = outcome.run["experiment"]
    assert (experiment["about"], experiment["budget"]) == ("A sample, déjà vu.", 90)
    assert experiment["apps"][0]["timeout"] == 30
    assert experiment["variants"][1]["env"] == {"A": "1", "B": "3"}
    assert outcome.line("second vs first")["pairs"] == "2"
