"""What a section is made of. The page and the files beside it are all written from these."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Callable, Iterable, Iterator, Sequence, Union

from .run_model import Run, grouped

Value = Union[str, float, None]


@dataclass(frozen=True)
class Cell:
    """`text` is for people. `values` fill the CSV's fields, unrounded, one for each of its keys."""
    text: str
    values: tuple[Value, ...] | None = None
    style: str = ""
    note: str | None = None

    @property
    def full_text(self) -> str:
        return f"{self.text} ({self.note})" if self.note else self.text


@dataclass(frozen=True)
class Column:
    heading: str
    keys: tuple[str, ...] = ()  # its fields in the CSV, where they are not just the heading
    style: str = ""


def numbers(heading: str, *keys: str) -> Column:
    return Column(heading, keys, "number")


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    caption: str
    basis: str | None  # None only where there is no figure in it
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell | str]]
    grouped: bool = False  # on the page, the first column heads groups of rows
    folded: bool = False
    prose: bool = False  # its cells are sentences, so on a phone each row stands as a paragraph

    @property
    def cells(self) -> list[list[Cell]]:
        return [[Cell(cell) if isinstance(cell, str) else cell for cell in row]
                for row in self.rows]

    @property
    def groups(self) -> dict[str, list[list[Cell]]]:
        return grouped(self.cells, lambda row: row[0].text if self.grouped else "")


@dataclass(frozen=True)
class Figure:
    """A chart and its table, which gives it its name, caption and basis."""
    draw: Callable[[], Any]  # runs in another process, so it is a function or a partial
    table: Table


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = ""  # or muted, caution


@dataclass(frozen=True)
class Markup:
    """A file of templates/, for what is neither a paragraph, a table nor a figure."""
    template: str
    values: dict[str, Any]


@dataclass(frozen=True)
class SideBySide:
    columns: list[tuple[Run, list[Block]]]


Block = Union[Table, Figure, Heading, Paragraph, Markup, SideBySide]


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    blocks: list[Block] = field(default_factory=list)  # with none, the section is left out


def for_each_run(runs: Iterable[Run], blocks_of: Callable[[Run], Iterable[Block]]) -> list[Block]:
    """One column for each run that has something to show."""
    columns = [(run, blocks) for run in runs if (blocks := list(blocks_of(run)))]
    return [SideBySide(columns)] if columns else []


def introduced(blocks: list[Block], *introduction: Block) -> list[Block]:
    return [*introduction, *blocks] if blocks else []


def exhibits(blocks: Iterable[Block],
             label: str | None = None) -> Iterator[tuple[str | None, Table | Figure]]:
    """Every table and figure in the page's order, with the label of its run."""
    for block in blocks:
        if isinstance(block, SideBySide):
            for run, members in block.columns:
                yield from exhibits(members, run.label)
        elif isinstance(block, (Table, Figure)):
            yield label, block
