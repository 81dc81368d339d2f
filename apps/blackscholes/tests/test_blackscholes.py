"""blackscholes against the exact normal distribution, and against put-call parity."""
import math
import random
import struct

import pytest

SOURCES = ["blackscholes/blackscholes.c", "blackscholes/book.c", "input/rows.c"]
CNDF_ERROR = 7.5e-8  # the bound of Abramowitz and Stegun 26.2.17

# The worked example of Hull's "Options, Futures, and Other Derivatives".
BOOK = """2
42.00 40.00 0.1000 0.00 0.20 0.50 C 0.00 4.76
42.00 40.00 0.1000 0.00 0.20 0.50 P 0.00 0.81
"""


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program(*SOURCES, flags=["-fopenmp"])


@pytest.fixture(scope="module")
def generator(compile_program):
    return compile_program("blackscholes/generate.c")


def exact_price(spot, strike, rate, dividend_rate, volatility, years, kind):
    forward = spot * math.exp((rate - dividend_rate) * years)
    spread = volatility * math.sqrt(years)
    sign = 1 if kind == "C" else -1
    above, below = (
        math.erfc(-sign * (math.log(forward / strike) / spread + half) / math.sqrt(2)) / 2
        for half in (spread / 2, -spread / 2))
    return sign * math.exp(-rate * years) * (forward * above - strike * below)


def varied_terms():
    draw = random.Random(1).uniform
    return [(draw(5, 200), draw(5, 200), draw(-0.02, 0.15), i % 2 * draw(0, 0.08),
             draw(0.02, 0.9), draw(0.01, 5)) for i in range(500)]


def book_text(options):
    rows = [" ".join(map(str, option)) + " 0 0\n" for option in options]
    return f"{len(rows)}\n" + "".join(rows)


def prices(app, path):
    rows = [row.split() for row in app.output("--prices", path).splitlines()]
    return [float(value) for name, value in rows if name == "price"]


def summary(app, path):
    return dict(row.split() for row in app.output(path).splitlines())


def test_the_textbook_example_has_its_published_prices(app, write_input):
    assert prices(app, write_input(BOOK)) == pytest.approx([4.76, 0.81], abs=0.005)


def test_prices_are_within_the_polynomials_bound_of_erfc(app, write_input):
    options = [(*terms, kind) for terms in varied_terms() for kind in "CP"]
    for option, price in zip(options, prices(app, write_input(book_text(options))), strict=True):
        spot, strike, rate, _, _, years, _ = option
        bound = CNDF_ERROR * (spot + strike * math.exp(-rate * years))
        assert price == pytest.approx(exact_price(*option), abs=bound)


def test_a_call_less_a_put_is_a_forward(app, write_input):
    terms = varied_terms()
    calls, puts = (prices(app, write_input(book_text([(*each, kind) for each in terms])))
                   for kind in "CP")
    for (spot, strike, rate, dividend_rate, _, years), call, put in zip(
            terms, calls, puts, strict=True):
        forward = spot * math.exp(-dividend_rate * years) - strike * math.exp(-rate * years)
        assert call - put == pytest.approx(forward, abs=1e-12)


def test_the_summary_covers_every_bit_of_every_price(app, write_input):
    path = write_input(BOOK)
    call, put = prices(app, path)
    checksum = 0xcbf29ce484222325
    for byte in struct.pack("<2d", call, put):
        checksum = (checksum ^ byte) * 0x100000001b3 % 2**64
    assert summary(app, path) == {
        "options": "2", "total": f"{call + put:.17g}", "checksum": f"{checksum:016x}",
        "largest_error": f"{max(abs(call - 4.76), abs(put - 0.81)):.17g}"}


@pytest.mark.parametrize("kind", ["cycling", "distinct", "shuffled"])
def test_generated_books_are_seeded_and_hold_true_prices(app, generator, write_input, kind):
    book = generator.output(kind, 2000, 1)
    assert book == generator.output(kind, 2000, 1) != generator.output(kind, 2000, 2)
    assert float(summary(app, write_input(book))["largest_error"]) < CNDF_ERROR * (65 + 65)


def test_generated_books_repeat_as_they_are_described(generator):
    cycling, distinct, shuffled = (generator.output(kind, 3000, 1).splitlines()[1:]
                                   for kind in ("cycling", "distinct", "shuffled"))
    assert cycling == cycling[:1000] * 3
    assert len(set(cycling)) == 411
    assert len(set(distinct)) == 3000
    assert sorted(shuffled) == sorted(cycling)
    assert sum(a == b for a, b in zip(shuffled, shuffled[1000:])) < 50


def test_output_does_not_depend_on_threads(app, generator, compile_program, write_input):
    path = write_input(generator.output("distinct", 1001, 1))
    without_openmp = compile_program(*SOURCES).output(path)
    assert [app.output(path, threads=count) for count in (1, 2, 5)] == [without_openmp] * 3


def test_books_as_people_save_them_give_the_same_output(app, write_input, resave):
    clean = app.output(write_input(BOOK))
    assert app.output(write_input(resave(BOOK))) == clean


@pytest.mark.parametrize("old, new, message", [
    (BOOK, "", " the file is empty"),
    ("2\n", "My book\n2\n", "1: expected 1 field (the number of options; start a title with #)"),
    ("2\n", "3\n", "3: the file ends after 2 of its 3 options"),
    ("2\n", "1\n", "3: more rows than the 1 options"),
    ("2\n", "10000001\n", "1: the number of options must be a whole number from 1 to 10000000"),
    (" 0.81", "", "3: expected 9 fields"),
    ("42.00", "-42", "2: the spot must be above zero"),
    ("0.20", "0", "2: the volatility must be above zero"),
    ("P", "X", "3: the kind must be C or P"),
    ("C 0.00", "C 1.50", "2: cash dividends"),
    ("0.1000", "-1e9", "2: the option's price is out of range"),
])
def test_a_bad_book_is_refused_with_line_and_cause(app, write_input, old, new, message):
    path = write_input(BOOK.replace(old, new, 1))
    assert app.refusal(path).startswith(f"{path}:{message}")


def test_bad_arguments_are_refused(app, generator):
    assert "usage" in app.refusal()
    assert "usage" in generator.refusal("sorted", 10, 1)
    assert "OPTIONS must be a whole number" in generator.refusal("cycling", "10k", 1)


def test_a_full_disk_is_an_error(app, write_input):
    with open("/dev/full", "w") as full:
        result = app.run(write_input(BOOK), stdout=full)
    assert result.returncode == 1 and "cannot write" in result.stderr
