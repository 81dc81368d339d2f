"""A table as LaTeX that needs no package, and stays on the page of a 10-point article.

LaTeX neither shrinks a tabular nor breaks it: what does not fit runs off the paper unseen. So
the layout is chosen here, from an estimate of each text's width in points.
"""
from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from . import wording
from .document import Table

CHARACTERS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",  # the text font has only a closing quote there
    # After \\, a bracket or a star would be read as its argument.
    "[": "{[}", "]": "{]}", "*": "{*}",
    wording.TIMES: r"$\times$", wording.MISSING: "--", "\N{MICRO SIGN}": r"$\mu$",
    "\N{NO-BREAK SPACE}": "~",
}
# Widths in Computer Modern, in ems, rounded up. Any other character has 0.56.
EMS = {**dict.fromkeys(" .,:;!'|[]()-fijlrst", 0.39), **dict.fromkeys("0123456789acegoz", 0.5),
       **dict.fromkeys("ABCDEFGHKLNOPQRTUVXYZ+=<>&w" + wording.TIMES, 0.78),
       **dict.fromkeys("MW%#@m", 0.92)}
PAGE_WIDE, PAGE_TALL = 345, 550
CAPTION_LINE = 12
CELL_WORD_EMS, CAPTION_WORD_EMS = 7, 12  # a longer word may break anywhere


@dataclass(frozen=True)
class Font:
    command: str
    em: float
    line: float
    padding: int  # on each side of a cell

    def room(self, columns: int) -> float:
        """For the text of that many columns, in ems."""
        return (PAGE_WIDE - 2 * self.padding * columns) / self.em


FONTS = [Font(r"\small", 9.25, 11, 6), Font(r"\footnotesize", 8.5, 9.5, 3),
         Font(r"\scriptsize", 8, 8, 2), Font(r"\tiny", 6.8, 6, 1)]


def spelled(text: str) -> str:
    """pdflatex stops at a character that it has no glyph for, so that is given by number."""
    return "".join(character if character in CHARACTERS or character.isascii()
                   or (ord(character) < 0x100 and unicodedata.decomposition(character))
                   else f"[U+{ord(character):04X}]" for character in wording.one_line(text))


def escaped(text: str) -> str:
    """Two hyphens, apostrophes or commas would join into another sign."""
    return re.sub(r"(?<=([-',]))\0(?=\1)", "{}", "\0".join(
        CHARACTERS.get(character, character) for character in text)).replace("\0", "")


def ems(text: str) -> float:
    return sum(EMS.get(character, 0.56) for character in text)


def whole_widths(columns: list[tuple[str, ...]]) -> list[float]:
    return [max(map(ems, texts)) for texts in columns]


def least_widths(columns: list[tuple[str, ...]]) -> list[float]:
    return [min(CELL_WORD_EMS, max(map(ems, " ".join(texts).split(" ")))) for texts in columns]


def choose_font(columns: list[tuple[str, ...]]) -> Font:
    """The largest in which no cell wraps, short of the smallest; or else in which words fit."""
    for widths, fonts in (whole_widths(columns), FONTS[:-1]), (least_widths(columns), FONTS[1:]):
        for font in fonts:
            if sum(widths) <= font.room(len(columns)):
                return font
    return FONTS[-1]


def column_widths(columns: list[tuple[str, ...]], font: Font) -> list[float]:
    """In ems. Each column gets its longest word, and a share of the rest by what it lacks."""
    room, whole, least = font.room(len(columns)), whole_widths(columns), least_widths(columns)
    if sum(whole) <= room:
        return whole
    if sum(least) >= room:
        return least
    share = (room - sum(least)) / (sum(whole) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, whole)]


def line_count(text: str, width: float) -> int:
    lines, used = 1, 0.0
    for word in text.split(" "):
        for piece in word + " " if ems(word) > width else [word + " "]:
            if used + ems(piece.rstrip(" ")) > width + 1e-9:
                lines, used = lines + 1, 0.0
            used += ems(piece)
    return lines


def breakable(text: str, width: float) -> str:
    return " ".join(r"\allowbreak{}".join(map(escaped, word)) if ems(word) > width
                    else escaped(word) for word in text.split(" "))


def wrapped_cell(text: str, width: float, is_number: bool) -> str:
    return (r"\raggedleft " if is_number else r"\raggedright ") + breakable(text, width)


def parts_of(heights: list[float], room: float) -> list[list[int]]:
    """The indices of the rows, a list for each page."""
    parts: list[list[int]] = [[]]
    used = 0.0
    for index, height in enumerate(heights):
        if parts[-1] and used + height > room:
            parts.append([])
            used = 0
        parts[-1].append(index)
        used += height
    return parts


def as_latex(table: Table, caption: str) -> str:
    rows = [[spelled(column.heading) for column in table.columns],
            *([spelled(cell.full_text) for cell in row] for row in table.cells)]
    columns = list(zip(*rows))
    font = choose_font(columns)
    widths = column_widths(columns, font)
    are_numbers = ["number" in column.style for column in table.columns]
    wraps = [whole > width + 1e-9 for whole, width in zip(whole_widths(columns), widths)]
    alignment = "".join(rf"p{{{width * font.em / PAGE_WIDE:.3f}\linewidth}}" if wrap
                        else "r" if is_number else "l"
                        for width, wrap, is_number in zip(widths, wraps, are_numbers))
    end = r" \tabularnewline" if wraps[-1] else r" \\"  # \raggedright takes over \\
    head, *body = (" & ".join(wrapped_cell(text, width, is_number) if wrap else escaped(text)
                              for text, width, wrap, is_number
                              in zip(row, widths, wraps, are_numbers)) + end for row in rows)

    caption = spelled(caption)
    head_height, *heights = (font.line * max(map(line_count, row, widths)) for row in rows)
    room = PAGE_TALL - head_height - CAPTION_LINE * (3 + line_count(caption, PAGE_WIDE / 10))
    title = rf"\caption{{{breakable(caption, CAPTION_WORD_EMS)}}}"
    # Without \clearpage, LaTeX runs out of places for the floats of a long table.
    return "\\clearpage\n".join("\n".join([
        r"\begin{table}", rf"\centering{font.command}\setlength{{\tabcolsep}}{{{font.padding}pt}}",
        r"\tablename~\thetable, continued\par" if number else title,
        rf"\begin{{tabular}}{{{alignment}}}", r"\hline", head, r"\hline",
        *(body[index] for index in part), r"\hline", r"\end{tabular}", r"\end{table}", ""])
        for number, part in enumerate(parts_of(heights, room)))
