"""influence by its symmetries, and against a recursion on angles and distances."""
import functools
import math
from pathlib import Path

import pytest

SAMPLE = (Path(__file__).parent / "format-1.txt").read_text()
STONES = [("black", 3, 3), ("white", 2, 5), ("black", 15, 9), ("white", 4, 3), ("black", 0, 18)]
POINTS = [(i, j) for i in range(19) for j in range(19)]


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("influence/influence.c", "influence/board.c", "input/rows.c")


@pytest.fixture
def map_of(app, write_input):
    def draw(stones):
        text = "format 1\n" + "".join(f"{colour} {i} {j}\n" for colour, i, j in stones)
        return dict(zip(POINTS, map(float, app.output("--map", write_input(text)).split())))
    return draw


@functools.cache
def unfaded(i, j):
    """What reaches a point from a lone stone at the origin."""
    flow = float(max(abs(i), abs(j)) == 1)
    for di in -1, 0, 1:
        for dj in -1, 0, 1:
            if (di or dj) and (i, j) != (di, dj):
                cosine = math.cos(math.atan2(di, dj) - math.atan2(i - di, j - dj))
                flow += cosine ** 2 / 2 * unfaded(i - di, j - dj) if cosine > 1e-9 else 0
    return flow


def test_a_lone_stone_fades_as_a_gaussian(map_of):
    assert map_of([("black", 9, 9)]) == pytest.approx({
        (i, j): unfaded(i - 9, j - 9) * math.exp(-math.dist((i, j), (9, 9)) ** 2 / 18)
        if 0 < math.dist((i, j), (9, 9)) <= 8 else 0 for i, j in POINTS})


@pytest.mark.parametrize("move", [lambda i, j: (j, i), lambda i, j: (18 - i, j)])
def test_the_map_turns_with_the_board(map_of, move):
    moved = map_of([(colour, *move(i, j)) for colour, i, j in STONES])
    assert {point: moved[move(*point)] for point in POINTS} == pytest.approx(map_of(STONES))


def test_changing_colours_changes_the_sign(map_of):
    other = map_of([("white" if colour == "black" else "black", i, j) for colour, i, j in STONES])
    assert {point: -value for point, value in other.items()} == map_of(STONES)


def test_no_influence_crosses_a_wall(map_of):
    wall = [("white", 9, j) for j in range(19)]
    before, after = map_of(wall), map_of([*wall, ("black", 8, 9)])
    assert after[7, 9] > before[7, 9]
    assert all(after[i, j] == before[i, j] for i, j in POINTS if i > 9)


def test_version_1_of_the_format_is_read_however_it_is_saved(app, write_input, resave):
    first, _, again = app.output(write_input(resave(SAMPLE))).splitlines()
    assert first == again and first.startswith("196 0 ")


def test_generated_games_are_seeded_and_legal(app, compile_program, write_input):
    generator = compile_program("influence/generate.c")
    assert generator.output(2, 30, 1) == generator.output(2, 30, 1) != generator.output(2, 30, 2)
    assert len(app.output(write_input(generator.output(2, 30, 1))).splitlines()) == 60


@pytest.mark.parametrize("old, new, message", [
    ("format 1", "format 2", "1: this program reads version 1"),
    ("white", "red", "4: expected 'game', 'black ROW COLUMN'"),
    ("3 15", "3 19", "4: the column must be a whole number from 0 to 18"),
    ("3 15", "9 9", "4: that point has a stone already"),
])
def test_bad_games_are_refused_with_line_and_cause(app, write_input, old, new, message):
    path = write_input(SAMPLE.replace(old, new, 1))
    assert app.refusal(path).startswith(f"{path}:{message}")
