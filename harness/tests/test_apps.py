"""Every key of an app and of a variant."""
import pytest

MAKEFILE = "solver: solver.c\n\t$(CC) $(CFLAGS) -o $@ solver.c $(LDLIBS) -lm\n"
TREE = "apps: [{name: a, source: '${SOLVER_DIR}', build: make, run: ./solver}]\n"


def make_tree(bench, makefile):
    bench.write("tree/solver.c", (bench.folder / "solver.c").read_text())
    return {"SOLVER_DIR": str(bench.write("tree/Makefile", makefile).parent)}


def test_each_build_of_a_source_tree_has_its_own_copy(bench):
    outcome = bench.run(TREE + """variants:
          - {name: same, flags: -O1, libs: -ldl}
          - {name: longer, flags: -DSTEPS=4}
    """, env={**make_tree(bench, MAKEFILE), "MAKEFLAGS": "CFLAGS=-O0"})
    assert outcome.line("same")["pairs"] == "2"
    assert outcome.line("longer")["verdict"] == "wrong"
    assert {path.name for path in (bench.folder / "tree").iterdir()} == {"Makefile", "solver.c"}


def test_an_earlier_build_in_the_source_tree_is_not_reused(bench):
    env = make_tree(bench, MAKEFILE)
    bench.write("tree/solver", "#!/bin/sh\necho stale\n").chmod(0o755)
    outcome = bench.run(TREE + "variants: [{name: v, flags: -DSTEPS=4}]", env=env)
    assert "line 4: '0.141120008060'" in outcome.line("v")["reason"]


@pytest.mark.parametrize("setting, variant, reason", [
    ("CC = gcc", "compiler: gcc", "never called the variant's compiler"),
    ("CFLAGS = -O2", "flags: -O3", "never gave the compiler the variant's -O3"),
])
def test_a_makefile_that_ignores_the_variant_is_failed(bench, setting, variant, reason):
    outcome = bench.run(TREE + f"variants: [{{name: v, {variant}}}]",
                        env=make_tree(bench, f"{setting}\n{MAKEFILE}"))
    assert outcome.line("v")["verdict"] == "failed" and reason in outcome.line("v")["reason"]


def test_variants_with_equal_builds_share_one(bench):
    bench.run("""
        apps:
          - name: a
            build: echo $CFLAGS >>builds; $CC $CFLAGS -o $OUT solver.c -lm
            run: $OUT
            inputs: [{name: one}, {name: two}]
        variants: [{name: env, env: {A: 1}}, {name: b, flags: -O3}, {name: c, flags: -O3}]
    """)
    plain, tuned = (bench.folder / "builds").read_text().splitlines()
    assert plain.startswith("-O2 -ffp-contract=off -falign-") and tuned == plain + " -O3"


def test_a_variant_is_compared_with_the_baseline_that_it_names(bench):
    bench.write("tools/mycc", '#!/bin/sh\nexec gcc -DSTEPS=5 "$@"\n').chmod(0o755)
    outcome = bench.run("""
        apps: [{name: a, build: $CC $CFLAGS -o $OUT solver.c -lm, run: $OUT}]
        variants:
          - {name: v, compiler: tools/mycc, baseline: plain}
          - {name: w, compiler: gcc -DSTEPS=4}
          - {name: plain, flags: -DSTEPS=5}
    """)
    assert outcome.line("v")["pairs"] == "2" and outcome.line("w")["verdict"] == "wrong"


def test_inputs_supply_arguments_and_standard_input_at_the_wanted_size(bench):
    bench.write("app/data.txt", "from stdin\n")
    bench.write("app/show", '#!/bin/sh\n{ printf "[%s]" "$@"; cat; echo; } >>log\n').chmod(0o755)
    bench.write("app/app.yaml", """
        name: a
        run: ./show
        inputs:
          - {name: text, args: one 'two three' $OMP_NUM_THREADS}
          - {name: list, args: [it's, $HOME, '*', '']}
          - {name: text, size: full, stdin: data.txt}
    """)
    for flags, expected in [
        (["--smoke"], {"[one][two three][3]", "[it's][$HOME][*][]"}),
        (["--smoke", "--size", "full"], {"[]from stdin", ""}),
    ]:
        assert bench.run("{apps: [app/app.yaml], variants: plain, threads: 3}", *flags).status == 0
        assert set((bench.folder / "app/log").read_text().splitlines()) == expected
        (bench.folder / "app/log").unlink()


def test_runs_have_one_thread_whatever_the_caller_has(bench):
    bench.run("{apps: [{name: a, run: echo $OMP_NUM_THREADS >n}], variants: plain}",
              env={"OMP_NUM_THREADS": "8"})
    assert (bench.folder / "n").read_text() == "1\n"


def test_a_generated_input_is_made_once_for_all_variants(bench):
    bench.write("generate", '#!/bin/sh\necho >>generated; seq "$1"\n').chmod(0o755)
    outcome = bench.run("""
        apps:
          - name: a
            generator: cp generate $OUT
            prepare: cp $INPUT $WORK/copy
            run: cat >got $WORK/copy -
            inputs: [{name: two, generate: 2, stdin: $INPUT, args: [$INPUT]}]
        variants: [{name: v}]
    """)
    assert outcome.status == 0, outcome.stdout
    assert (bench.folder / "got").read_text() == "1\n2\n" * 3
    assert (bench.folder / "generated").read_text() == "\n"


def test_prepare_runs_before_each_run(bench):
    outcome = bench.run("""
        apps: [{name: a, prepare: echo 1 >state, run: echo 2 >>state, outputs: state}]
        variants: [{name: v}]
    """)
    assert outcome.status == 0 and (bench.folder / "state").read_text() == "1\n2\n"


def test_output_files_are_compared_less_their_ignored_lines(bench):
    outcome = bench.run("""
        apps:
          - name: a
            run: |
              echo "took $$ ms"; mkdir -p $WORK/parts
              [ "$LAZY" ] || printf 'pid %s\\n%s\\n' $$ ${VALUE:-1} >result.txt
              echo ${PART:-1} >$WORK/parts/one
            outputs: ["*.txt", "${WORK}/parts"]
            ignore: ['^took [0-9]+ ms$', ^pid]
        variants:
          - {name: same}
          - {name: value, env: {VALUE: 2}}
          - {name: part, env: {PART: 2}}
          - {name: lazy, env: {LAZY: 1}}
    """)
    assert outcome.line("same")["pairs"] == "2"
    assert "result.txt, line 1: '2', expected '1'" in outcome.line("value")["reason"]
    assert "${WORK}/parts/one, line 1" in outcome.line("part")["reason"]
    assert "result.txt was not written" in outcome.line("lazy")["reason"]


def test_an_output_that_the_baseline_never_writes_is_failed_and_kept(bench):
    outcome = bench.run("{apps: [{name: a, run: echo, outputs: solver.c}], variants: [{name: v}]}")
    assert "did not write its output solver.c" in outcome.line("v")["reason"]
    assert (bench.folder / "solver.c").exists()


def test_a_pair_that_does_not_apply_is_skipped_with_the_reason(bench):
    outcome = bench.run("""
        apps: [{name: a, run: echo, language: Fortran}]
        variants:
          - {name: c-only, languages: [c, c++]}
          - {name: tool, requires: no-such-tool}
          - {name: library, requires: [{pkg-config: no-such-library, package: libno-dev}]}
          - {name: file, requires: [{file: absent.so}]}
          - {name: rebuilds, flags: -O3}
          - {name: above, baseline: tool}
          - {name: fine, languages: fortran, requires: [sh, {file: solver.c}]}
    """)
    assert outcome.status == 0
    for variant, reason in [("c-only", "fortran"), ("tool", "no-such-tool"), ("file", "absent.so"),
                            ("library", "libno-dev"), ("rebuilds", "no 'build'"),
                            ("above", "no-such-tool")]:
        assert outcome.line(variant)["verdict"] == "skipped"
        assert reason in outcome.line(variant)["reason"]
    assert outcome.line("fine")["pairs"] == "2"


def test_a_run_that_measures_nothing_does_not_succeed(bench):
    outcome = bench.run("{apps: [{name: a, run: echo, requires: no-such-tool}], variants: preload}")
    assert outcome.status == 2 and "no-such-tool" in outcome.stdout


def test_a_transform_changes_a_copy_that_still_sees_its_neighbours(bench):
    bench.write("apps/shared/word", "kept\n")
    original = bench.write("apps/a/text", "old\n")
    bench.write("apps/a/app.yaml", "{name: a, build: cat ../shared/word text >$OUT, run: cat $OUT}")
    outcome = bench.run("{apps: apps/a, variants: [{name: v, transform: echo new >text}]}")
    assert "line 2: 'new', expected 'old'" in outcome.line("v")["reason"]
    assert original.read_text() == "old\n"


def test_training_sees_the_smallest_input_and_its_state_reaches_the_runs(bench):
    bench.run("""
        apps:
          - name: a
            run: cat ${TABLE:-/dev/null} >>log; echo
            inputs: [{name: big, args: big}, {name: small, size: test, args: small}]
        variants:
          - name: v
            train: TABLE= sh -c "$APP_RUN" >$VARIANT_STATE/table
            env: {TABLE: $VARIANT_STATE/table}
    """, "--rounds", "15")
    assert set((bench.folder / "log").read_text().split()) == {"small"}


def test_an_input_of_size_train_is_trained_on_and_never_measured(bench):
    outcome = bench.run("""
        apps:
          - name: a
            run: echo >>${LOG:-measured}
            inputs: [{name: small, size: test, args: small}, {name: own, size: train, args: own}]
        variants: [{name: v, train: LOG=trained sh -c "$APP_RUN"}]
    """, "--smoke")
    assert outcome.status == 0, outcome.stderr
    assert (bench.folder / "trained").read_text() == "own\n"
    assert set((bench.folder / "measured").read_text().split()) == {"small"}


def test_an_input_that_lacks_its_data_is_skipped_and_the_others_run(bench):
    outcome = bench.run("""
        apps:
          - name: a
            run: cat
            inputs:
              - {name: here, stdin: solver.c, requires: [{file: solver.c}]}
              - {name: absent, requires: [{file: photo.ppm, package: photos}]}
              - {name: unset, stdin: $NO_SUCH_DATA, requires: [{file: $NO_SUCH_DATA}]}
        variants: [{name: v}]
    """)
    assert outcome.status == 0
    rows = {row["input"]: row for row in outcome.run["rows"] if row["variant"] == "v"}
    assert [row["status"] for row in rows.values()] == ["ok", "skipped", "skipped"]
    assert rows["absent"]["reason"] == "needs the file photo.ppm (package photos)"
