"""A row's binary_hash changes with the code that runs, and with nothing else."""
import subprocess

EXPERIMENT = """
apps:
  - name: solver
    source: .
    build: $CC solver.c -o $OUT -Wl,--no-as-needed -L{tools} -Wl,-rpath,{tools} -llinked -lm
    run: $OUT
  - name: script
    language: other
    run: sh -c true
variants:
  - name: set
    env: {{MEMO_ENTRIES: {entries}}}
  - name: loaded
    env: {{LD_PRELOAD: {tools}/libloaded.so}}
"""


def test_the_hash_covers_settings_and_libraries_and_admits_what_it_misses(bench):
    tools = bench.scratch.parent

    def hashes(entries, loaded, linked):
        for name, value in ("loaded", loaded), ("linked", linked):
            subprocess.run(["gcc", "-shared", "-o", tools / f"lib{name}.so", "-xc", "-"],
                           input=f"int {name} = {value};", text=True, check=True)
        outcome = bench.run(EXPERIMENT.format(tools=tools, entries=entries))
        assert outcome.status == 0, outcome.stderr
        rows = {(row["app"], row["variant"]): row["binary_hash"] for row in outcome.run["rows"]}
        assert all(text.startswith("partial-") == (app == "script")
                   for (app, _), text in rows.items())
        return [rows["solver", variant] for variant in ("plain", "set", "loaded")]

    first = hashes(entries=1, loaded=1, linked=1)
    assert [a == b for a, b in zip(first, hashes(2, 2, 1))] == [True, False, False]
    assert not set(first) & set(hashes(1, 1, 2))
