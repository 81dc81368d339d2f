"""Traces and CSV files: whole, cut, damaged, and as people save them."""
import random
from pathlib import Path

import pytest

HERE = Path(__file__).parent
SAMPLE = (HERE / "calls-v1.trace").read_bytes()
SAMPLE_CSV = (HERE / "calls-v1.csv").read_text()


def export(tracer, content, name="input"):
    (tracer.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tracer.export(name)


def test_version_1_still_opens(tracer):
    done = export(tracer, SAMPLE)
    assert (done.returncode, done.stdout, done.stderr) == (0, SAMPLE_CSV, "")


def calls_in_no_order(count, arguments):
    """Of `j0` and `pow`, as they are exported."""
    rows, state = [], 1
    for _ in range(count):
        state = state * 48271 % 2147483647
        x = state // 2 % arguments
        rows.append(f"j0,,0,0,1,d,1,{x}.5," if state % 2 else f"pow,,0,0,1,dd,1,{x}.5,{x % 7}")
    return "function,site,process,thread,storable,types,result_words,arg1,arg2\n" + "".join(
        row + "\n" for row in rows)


def through_a_trace(tracer, text):
    """Returns the trace's size."""
    (tracer.folder / "input").write_text(text)
    assert tracer.run("--convert", "input", "--out", "out").returncode == 0
    assert tracer.export("out").stdout.splitlines() == text.splitlines()
    return (tracer.folder / "out").stat().st_size


def test_version_2_still_opens(tracer):
    done = export(tracer, (HERE / "calls-v2.trace").read_bytes())
    assert (done.returncode, done.stdout, done.stderr) == (0, calls_in_no_order(2000, 100), "")


def test_repeats_in_no_order_cost_under_two_and_a_half_bytes(tracer):
    """Their entropy is a byte and a half, and zstd alone takes over three."""
    short, long = (through_a_trace(tracer, calls_in_no_order(count, 2048))
                   for count in (30000, 70000))
    assert long - short < 2.5 * 40000


@pytest.mark.slow
def test_a_full_dictionary_starts_afresh(tracer):
    """Keys of 64 words, of which 20,480 fill it, are drawn from a set that moves on."""
    generator = random.Random(1)
    columns = ",".join(f"arg{i + 1}" for i in range(64))
    rows = (f"f,,0,0,1,{'d' * 64},1" + f",{i // 4 + generator.randrange(500)}" * 64 + "\n"
            for i in range(100000))
    through_a_trace(tracer, f"function,site,process,thread,storable,types,result_words,{columns}\n"
                    + "".join(rows))


def test_csv_survives_the_way_through_a_trace(tracer):
    assert tracer.run("--convert", HERE / "calls-v1.csv", "--out", "new.trace").returncode == 0
    assert tracer.export("new.trace").stdout == SAMPLE_CSV


def test_a_cut_trace_opens_up_to_its_last_whole_block(tracer):
    counts = set()
    for length in range(16, len(SAMPLE), 7):
        done = export(tracer, SAMPLE[:length])
        assert done.returncode == 0 and "input: the trace was cut short" in done.stderr
        rows = done.stdout.splitlines()[1:]
        assert [row.rstrip(",") for row in rows] == [
            row.rstrip(",") for row in SAMPLE_CSV.splitlines()[1:len(rows) + 1]]
        counts.add(len(rows))
    assert counts == {0, 5, 6, 8}


def test_a_changed_bit_is_an_error_and_leaves_no_output(tracer):
    for place in range(0, len(SAMPLE), 3):
        damaged = bytearray(SAMPLE)
        damaged[place] ^= 1 << place % 8
        (tracer.folder / "input").write_bytes(damaged)
        done = tracer.run("--convert", "input", "--out", "out.csv")
        assert done.returncode == 2 and done.stderr.startswith("memobench trace: input:"), place
        assert [path.name for path in tracer.folder.iterdir()] == ["input"]


def test_repeats_cost_under_3_bytes_and_new_arguments_under_12(tracer):
    generator = random.Random(1)
    sweep = "".join(f"j0,{generator.random()}\n" for _ in range(20000))
    sizes = []
    for sweeps in 1, 3:
        (tracer.folder / "input").write_text(sweep * sweeps)
        assert tracer.run("--convert", "input", "--out", "out").returncode == 0
        sizes.append((tracer.folder / "out").stat().st_size)
    assert sizes[0] < 12 * 20000 and sizes[1] - sizes[0] < 3 * 40000


CLEAN = "sin,0.5\npow,2,-1.25\nsinf,0.1\n"
SAVED = {
    "bom-crlf": "\ufeff" + CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal-comma": "sep=;\nsin;0,5;\npow;2;-1,25\n;;\nsinf;0,1;",
    "title-and-header": "Calls, by run\n\nFunction,X,Y\n" + CLEAN,
    "title-with-a-date": "Exported,2016-05-10\nfunction,x,y\n" + CLEAN,
    "quotes-and-spaces": '"SIN" , "0.5"\n\n# note\n pow,\u00a02 ,\u22121.25\nsinf,+.1\n',
    "hexadecimal": "sin,0x1p-1\npow,0X1P+1,-0x1.4p0\nsinf,0x1.99999ap-4\n",
    "fortran": "sin,5.0D-01\npow,2.,-1.25E+00\nsinf,1e-1\n",
    "index-and-order": ",arg2,arg1,function\n0,,0.5,sin\n1,-1.25,2,pow\n2,,0.1,sinf\n",
    "joined": "function,a,b\nsin,0.5\n\ufefffunction,a,b\npow,2,-1.25\nsinf,0.1\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_csv_as_people_save_it_gives_the_same_calls(tracer, form):
    done = export(tracer, SAVED[form])
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines()[1:] == [
        "sin,,0,0,1,d,1,0.5,", "pow,,0,0,1,dd,1,2,-1.25", "sinf,,0,0,1,f,1,0.100000001,"]


@pytest.mark.parametrize("content, warning", [
    ("My calls\n" + CLEAN, "input:1: taken for a title"),
    (CLEAN + "Total,2.6\n", "a total, is taken for a call"),
    ("function,arg1,note\nsin,1,first\n", "the column 'note' is ignored")])
def test_a_guess_is_told(tracer, content, warning):
    done = export(tracer, content)
    assert done.returncode == 0 and warning in done.stderr


REFUSED = [
    (b"", "input: it is empty"),
    (SAMPLE[:8] + b"\3" + SAMPLE[9:], "format version 3, and this memobench reads up to 2"),
    (SAMPLE[:12], "ends within its header"),
    (SAMPLE + SAMPLE, "more bytes follow"),
    (b"\x89PNG\r\n\x1a\n" + bytes(20), "neither a trace nor CSV"),
    (b"\x7fELF\2\1", "neither a trace nor CSV"),
    ('{"version": 1, "calls": []}', "input:1: expected a call"),
    (CLEAN.encode("utf-16"), "UTF-16"),
    ("sin,O.5\nsin,1\n", "input:1: expected a call"),
    ("sin,1\r\n\r\nsin,x\r\n", "input:3: argument 1 of sin: 'x' is not a number"),
    ("sin,0,5\n", "input:1: sin takes 1 argument, but this row has 2"),
    ("f,1,2\nf,1\n", "input:2: f takes 2 arguments, but this row has 1"),
    ('f,1\nf,"1,234"\n', "input:2: argument 1 of f: '1,234' has a comma"),
    ("f;0,5\nf;1.234\n", "input:2: argument 1 of f: '1.234' has a point"),
    ("jn,1.5,2\n", "not a whole number"),
    ("sinf,1e60\n", "out of a float's range"),
    ("f,9007199254740993\n", "more digits than a double"),
    ('f,1\nf,"1\n', "input:2: a quote is not closed"),
    (b"f,1\ncaf\xe9,1\n", "input:2: a name holds the byte 0xe9"),
    ("f" + ",1" * 65, "at most 512 bytes"),
    ("f," + "1" * 40000, "longer than 32767 bytes"),
]


@pytest.mark.parametrize("content, cause", REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_bad_file_is_refused_with_its_cause(tracer, content, cause):
    done = export(tracer, content)
    assert done.returncode == 2 and cause in done.stderr
