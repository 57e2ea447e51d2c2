"""How far each place is from an arrow's goal, going round the shapes in between."""

from collections.abc import Callable, Iterable

from eopl_repl.render.diagram.picture.figure import Element, Figure, Point

_DETOUR = 60  # squares that are measured beyond the start, for a way round other arrows


def extent(shape: Element) -> tuple[range, range]:
    """The places that a shape covers. An arrow may pass between two lines of text."""
    is_text = shape.kind in ("title", "text", "remark")
    return (
        range(shape.x, shape.x + shape.width + 1),
        range(shape.y + is_text, shape.y + shape.height + 1 - is_text),
    )


def distances(
    figure: Figure, margin: int, source: str, start: Point, goals: Iterable[Point]
) -> Callable[[Point], int | None]:
    """A breadth-first search from the goals. It gives None for a place that it did not reach."""
    border = margin + 1  # A blocked border keeps the search on the grid.
    width, height = figure.width + 2 * border + 1, figure.height + 2 * border + 1

    def index(x: int, y: int) -> int:
        return (y + border) * width + x + border

    is_free = bytearray(width) + (b"\0" + b"\1" * (width - 2) + b"\0") * (height - 2) + bytes(width)
    for shape in figure.shapes:
        if shape.name != source:
            xs, ys = extent(shape)
            for y in ys:
                is_free[index(xs.start, y) : index(xs.stop, y)] = bytes(len(xs))
    found: dict[int, int] = {}
    wave = [index(*goal) for goal in goals]
    distance = 0
    first = index(*start)
    for goal in wave:
        is_free[goal] = False
    while wave and distance <= found.get(first, distance) + _DETOUR:
        found.update(dict.fromkeys(wave, distance))
        edge, wave, distance = wave, [], distance + 1
        for here in edge:
            for there in (here - 1, here + 1, here - width, here + width):
                if is_free[there]:
                    is_free[there] = False
                    wave.append(there)
    return lambda place: found.get(index(*place))
