"""What the charts share: colours, text that stays text, and the same bytes each time."""
from __future__ import annotations

import base64
import io
import warnings
from dataclasses import dataclass
from itertools import cycle
from typing import Iterable

import matplotlib
from matplotlib.figure import Figure

# Narrow enough that its text can still be read at a phone's width.
WIDTH_INCHES = 4.8
INK = "#1b1f23"
MUTED = "#59636e"

# Okabe and Ito's colours, which stay apart under colour blindness. Markers differ too.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
MARKERS = "osD^vP"


@dataclass(frozen=True)
class Pen:
    colour: str
    marker: str


def pens_for(names: Iterable[str]) -> dict[str, Pen]:
    return {name: Pen(colour, marker) for name, colour, marker
            in zip(dict.fromkeys(names), cycle(COLOURS), cycle(MARKERS))}


def new_figure(height_inches: float) -> Figure:
    matplotlib.rcdefaults()  # the reader's own matplotlibrc must not change the page
    matplotlib.rcParams.update({
        "svg.hashsalt": "memobench",
        "svg.fonttype": "none",  # the browser sets the text, in any script
        "font.sans-serif": ["DejaVu Sans"],
        "font.size": 9.5,
        "text.color": INK,
        "axes.edgecolor": MUTED,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "#e4e7eb",
        "axes.axisbelow": True,
    })
    return Figure(figsize=(WIDTH_INCHES, height_inches))


def label(text: str, most_characters: int) -> str:
    """A user's name, safe from mathtext and from XML. The chart's table has it in full."""
    text = "".join(character if character.isprintable() else " " for character in text)
    if len(text) > most_characters:
        head = most_characters // 2
        text = text[:head] + "\N{HORIZONTAL ELLIPSIS}" + text[head + 1 - most_characters:]
    return text.replace("$", r"\$")


def data_url(figure: Figure) -> str:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*(Glyph|does not support)")
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode("ascii")
