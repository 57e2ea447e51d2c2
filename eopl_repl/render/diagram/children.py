"""Frames and procedures each point at one frame, so they make a tree."""

from collections import defaultdict

from eopl_repl.derivation.diagram.model import Bubble, Diagram, Fold, FrameBox

Child = FrameBox | Bubble | Fold


def children_of(diagram: Diagram) -> dict[str | None, list[Child]]:
    """What points at each frame: procedures, then frames. Under None is what points nowhere."""
    children: dict[str | None, list[Child]] = defaultdict(list)
    for bubble in diagram.procedures:
        children[bubble.env].append(bubble)
    for frame in diagram.frames:
        children[frame.parent].append(frame)
    for fold in diagram.folds:
        siblings = children[fold.within]
        names = [None if isinstance(child, Fold) else child.name for child in siblings]
        siblings.insert(names.index(fold.before) if fold.before else len(names), fold)
    return children


def absent_frames(diagram: Diagram) -> list[str]:
    """The names of the frames that are pointed at, but not drawn."""
    drawn = {frame.name for frame in diagram.frames}
    return [name for name in children_of(diagram) if name and name not in drawn]
