"""The reader and the random numbers that the apps share."""
import os

import pytest


@pytest.fixture(scope="module")
def reader(compile_program):
    return compile_program("input/tests/print_rows.c", "input/rows.c")


def test_files_as_people_save_them_give_the_same_values(reader, write_input, resave):
    output = reader.output(write_input(resave("real 1.5 -2.25e3\nwhole 12\nreal 0.125 7\n")))
    assert [row.split("|")[1:] for row in output.splitlines()] == [
        ["1.5", "-2250"], ["12"], ["0.125", "7"]]


def test_lines_are_counted_across_mixed_endings(reader, write_input):
    assert reader.output(write_input("a\r\n\r\nb\r\rc\n\n#\nd")) == "1|a\n3|b\n5|c\n8|d\n"


@pytest.mark.parametrize("text, fields", [
    ('"a b" c', "a b|c"),
    ('"a;#b","c, d"', "a;#b|c, d"),
    ("a b; c ;d", "a b|c|d"),
    ("a , b ,c", "a|b|c"),
    ('"# a title, quoted",,\n', None),
    ("#N/A cells are left out", None),
    ("\t\t\t", None),
])
def test_a_row_splits_at_one_kind_of_separator(reader, write_input, text, fields):
    assert reader.output(write_input(text)) == (f"1|{fields}\n" if fields else "")


@pytest.mark.parametrize("row, cause", [
    ("real;1,250;2", "A '1,250' is ambiguous"),
    ("real;2.700;0,5", "line 2 has a decimal comma, so a point on line 2 may group thousands"),
    ("real;0,5;2.700", "line 2 has a decimal comma"),
    ("real 1.250,5 2", "A must be a finite number, not '1.250,5'"),
    ("real 1,2,3 2", "A must be a finite number, not '1,2,3'"),
    ("real,1,5,2", "expected 3 fields (real A B), found 4"),
    ("real,,1,2", "field 2 is empty"),
    ("#N/A,1,2", "a cell holds the spreadsheet error #N/A"),
    ('"#REF!";"1"', "a cell holds the spreadsheet error #REF!"),
    ("whole\t1\t#DIV/0!", "a cell holds the spreadsheet error #DIV/0!"),
    ("real 1 nan", "B must be a finite number"),
    ("real 1 1e999", "B must be a finite number"),
    ("real 5% 1", "A must be a finite number"),
    ('real "1 2', "a quote is not closed"),
    ('real "1"2 3', "text follows a closing quote"),
    ("whole", "the value is missing"),
    ("whole 1.5", "the value must be a whole number from -5 to 5000"),
    ("whole 5001", "the value must be a whole number"),
    ("whole -6", "the value must be a whole number"),
    ("whole 1e300", "the value must be a whole number"),
    ("positive 0", "the value must be above zero"),
])
def test_a_bad_row_is_named_with_its_cause(reader, write_input, row, cause):
    path = write_input(f"# title\r\n{row}\r\n")
    assert reader.refusal(path).startswith(f"{path}:2: {cause}")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be"])
def test_utf16_is_named_as_the_cause(reader, write_input, encoding):
    assert ":1: the file is UTF-16" in reader.refusal(write_input("whole 1\n".encode(encoding)))


def test_lines_are_read_up_to_their_limits(reader, write_input):
    assert reader.output(write_input("x" * 16384)).count("x") == 16384
    assert "limit of 16384 bytes" in reader.refusal(write_input("x" * 16385))
    assert reader.output(write_input("x " * 1024)).count("x") == 1024
    assert "limit of 1024 fields" in reader.refusal(write_input("x " * 1025))


def test_a_file_past_the_limit_is_refused_unread(reader, write_input):
    path = write_input("")
    os.truncate(path, 2**30 + 1)
    assert reader.refusal(path) == f"{path}: the file is larger than the limit of 1024 MiB\n"


def test_a_missing_file_and_a_folder_are_refused(reader, tmp_path):
    assert "cannot open: No such file" in reader.refusal(tmp_path / "missing")
    assert "cannot read: Is a directory" in reader.refusal(tmp_path)


def test_random_words_are_those_published_for_splitmix64(compile_program):
    assert compile_program("input/tests/print_random.c").output().split() == [
        "6457827717110365317", "3203168211198807973", "9817491932198370423"]
