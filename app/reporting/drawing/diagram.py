"""The reliability block diagram: subsystems in series, each a stack of units in parallel."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.text import Text

from ... import formatting
from ...model import Counts, Problem, Subsystem
from ...model.fields import plain
from . import canvas
from .canvas import INK, MUTED

# Lengths are in points, and y runs down the page.
_WIDTH = 72 * canvas.WIDTH
_MARGIN, _STUB, _LINE, _PAD, _SPACE = 12.0, 7.0, 9.5, 4.0, 4.0
_NAME, _PART, _NOTE = 8.0, 7.5, 6.5  # font sizes
_LONGEST = 140.0
_MOST_BOXES = 10  # past this, an option's units share one box

Point = tuple[float, float]


@dataclass(frozen=True)
class _Box:
    lines: list[str]
    colour: str
    spare: bool

    @property
    def height(self) -> float:
        return _LINE * len(self.lines) + _PAD


@dataclass(frozen=True)
class Block:
    """One subsystem, measured."""

    title: list[str]
    boxes: list[_Box]
    notes: list[str]
    marked: bool

    @property
    def box_width(self) -> float:
        widths = (canvas.measure(line, _PART) for box in self.boxes for line in box.lines)
        return max(30.0, max(widths, default=0) + 2 * _PAD)

    @property
    def width(self) -> float:
        title = max(1.12 * canvas.measure(line, _NAME) for line in self.title)  # in bold
        notes = max(canvas.measure(line, _NOTE) for line in self.notes)
        return max(self.box_width + 2 * _STUB, title, notes) + 8

    @property
    def stack(self) -> float:
        return sum(box.height + _SPACE for box in self.boxes) - _SPACE


def block_diagram(problem: Problem, counts: Counts) -> Figure:
    """The whole design in one figure, in as many rows as it needs."""
    return draw(rows(problem, counts))


def rows(
    problem: Problem,
    counts: Counts,
    shown: Iterable[int] | None = None,
    marked: Collection[int] = (),
) -> list[list[Block]]:
    """These subsystems, or all, in the fewest rows and evenly spread. `marked` ones are shaded."""
    indices = range(len(counts)) if shown is None else shown
    blocks = [_block(problem.subsystems[i], counts[i], i in marked) for i in indices]
    widths = [block.width for block in blocks]

    def fill(room: float) -> list[list[Block]]:
        filled: list[list[Block]] = []
        used = room
        for block, width in zip(blocks, widths, strict=True):
            if used + width > room:
                filled.append([])
                used = 0.0
            filled[-1].append(block)
            used += width
        return filled

    room = _WIDTH - 2 * _MARGIN
    fewest = len(fill(room))
    while room > 8 and len(fill(room - 8)) == fewest:
        room -= 8
    return fill(room)


def _block(subsystem: Subsystem, row: Sequence[int], marked: bool) -> Block:
    boxes, kind = [], formatting.kind_words(subsystem.kind)
    for j, (option, n) in enumerate(zip(subsystem.options, row, strict=True)):
        colour = canvas.COLOURS[j % len(canvas.COLOURS)]
        running = min(n, subsystem.k) if kind.spares_wait else n
        for units, spare in ((running, False), (n - running, True)):
            grouped = sum(row) > _MOST_BOXES and units > 1
            name = f"{units} × {option.name}" if grouped else option.name
            box = _Box(canvas.wrap(name, _LONGEST, _PART), colour, spare)
            boxes += [box] * (1 if grouped else units)
    notes = [formatting.rule(subsystem.k, sum(row))]
    if kind.name and sum(row) > subsystem.k:
        notes.append(kind.name)
        notes += [f"{key} {plain(value)}" for key, value in kind.settings.items() if value < 1]
    if any(o.common_cause and n > 1 for o, n in zip(subsystem.options, row, strict=True)):
        notes.append("common cause")
    return Block(canvas.wrap(subsystem.name, _LONGEST, _NAME), boxes, notes, marked)


@canvas.own_style()
def draw(lines: Sequence[Sequence[Block]], *, first: bool = True, last: bool = True) -> Figure:
    """Rows of blocks. A dot ends the system, and an arrowhead leads to or from another row."""
    figure = Figure()
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    wires: list[list[Point]] = []
    top = 0.0
    for number, blocks in enumerate(lines):
        head = _LINE * max(len(block.title) for block in blocks) + 10
        body = max(_LINE, *(block.stack for block in blocks))
        foot = _LINE * max(len(block.notes) for block in blocks) + 10
        middle, left = top + head + body / 2, _MARGIN
        extra = (_WIDTH - 2 * _MARGIN - sum(block.width for block in blocks)) / len(blocks)
        for block in blocks:
            right = left + block.width + extra
            x = (left + right) / 2
            if block.marked:
                corner, size = (left + 1, top + 2), (right - left - 2, head + body + foot - 6)
                axes.add_patch(Rectangle(corner, *size, color="#fdf3dc", linewidth=0, zorder=0))
            for title in _write(axes, x, top + 5, block.title, _NAME, INK):
                title.set_fontweight("bold")
            _write(axes, x, top + head + body + 4, block.notes, _NOTE, MUTED)
            wires += _draw_stack(axes, block, left, right, middle)
            left = right
        ends = ((5, first and number == 0), (_WIDTH - 5, last and number == len(lines) - 1))
        for x, final in ends:
            axes.plot([x], [middle], "o" if final else ">", color=INK, markersize=4)
        wires += [[(5, middle), (_MARGIN, middle)], [(left, middle), (_WIDTH - 5, middle)]]
        top += head + body + foot
    axes.add_collection(LineCollection(wires, colors=INK, linewidths=0.8, capstyle="projecting"))
    axes.set(xlim=(0, _WIDTH), ylim=(top, 0))
    figure.set_size_inches(canvas.WIDTH, top / 72)
    return figure


def _draw_stack(
    axes: Axes, block: Block, left: float, right: float, middle: float
) -> list[list[Point]]:
    """Draws the boxes, and returns the wires that join them."""
    x, half = (left + right) / 2, block.box_width / 2
    y, taps = middle - block.stack / 2, []
    for box in block.boxes:
        outline = Rectangle((x - half, y), 2 * half, box.height, linewidth=0.8, zorder=3)
        outline.set(edgecolor=box.colour, facecolor=canvas.tint(box.colour))
        if box.spare:
            outline.set(facecolor="white", linestyle=(0, (3, 2)))
        axes.add_patch(outline)
        _write(axes, x, y + _PAD / 2, box.lines, _PART, INK)
        taps.append(y + box.height / 2)
        y += box.height + _SPACE
    wires = []
    for side, end in ((-1, left), (1, right)):
        bus = x + side * (half + _STUB)
        wires.append([(end, middle), (bus, middle)])
        wires.append([(bus, min(taps, default=middle)), (bus, max(taps, default=middle))])
        wires += [[(bus, tap), (x + side * half, tap)] for tap in taps]
    return wires


def _write(
    axes: Axes, x: float, top: float, lines: Sequence[str], size: float, colour: str
) -> list[Text]:
    """Each line is centred by itself, so that it stays centred in a viewer's own font."""
    texts = [
        axes.text(x, top + _LINE * (n + 0.5) + 0.35 * size, line, ha="center", zorder=4)
        for n, line in enumerate(lines)
    ]
    return [canvas.literal(text, size, colour) for text in texts]
