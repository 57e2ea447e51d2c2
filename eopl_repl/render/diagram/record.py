"""The diagram as JSON."""

from eopl_repl.derivation.diagram.model import Diagram, DiagramSlot, Liveness, StoreCell


def diagram_record(diagram: Diagram) -> dict[str, object]:
    written = {box.name: box.written for box in diagram.objects}

    def held(slot: DiagramSlot) -> dict[str, object]:
        if slot.code:
            return {"value": slot.text, "parameters": slot.code.parameters, "body": slot.code.body}
        if slot.kind == "object":
            return {"value": written[slot.text], slot.kind: slot.text}
        return {slot.kind: slot.location if slot.kind == "location" else slot.text}

    def stored(cell: StoreCell) -> dict[str, object]:
        box, holds = cell.box, [held(slot) for slot in cell.box.cells]
        content = (
            {"value": box.written, "type": box.label, "holds": holds} if box.label else holds[0]
        )
        return {"location": cell.location, "content": content, **_live(box.state)}

    return {
        "frames": [
            {
                "name": frame.name,
                "parent": frame.parent,
                "bindings": {name: held(slot) for name, slot in frame.bindings},
                "call_of": frame.call_of,
                "recursive": frame.recursive,
                **({"module": frame.module} if frame.module else {}),
                **_live(frame.state),
            }
            for frame in diagram.frames
        ],
        "procedures": [
            {
                "name": bubble.name,
                "parameters": bubble.code.parameters,
                "body": bubble.code.body,
                "env": bubble.env,
                **_live(bubble.state),
            }
            for bubble in diagram.procedures
        ],
        "pairs": [
            {"name": pair.name, "car": held(pair.car), "cdr": held(pair.cdr), **_live(pair.state)}
            for pair in diagram.pairs
        ],
        "objects": [
            {
                "name": box.name,
                "type": box.label,
                "holds": [held(slot) for slot in box.cells],
                **_live(box.state),
            }
            for box in diagram.objects
        ],
        **({} if diagram.store is None else {"store": [stored(cell) for cell in diagram.store]}),
        "current": diagram.current,
        "result": diagram.result and held(diagram.result),
        "frames_not_kept": diagram.forgotten,
    }


def _live(state: Liveness) -> dict[str, bool]:
    return {"live": state != "dead"}
