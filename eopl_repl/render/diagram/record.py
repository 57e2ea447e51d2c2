"""The diagram as JSON."""

from eopl_repl.derivation.diagram.model import Diagram, Slot, State


def diagram_record(diagram: Diagram) -> dict[str, object]:
    written = {box.name: box.written for box in diagram.objects}

    def held(slot: Slot) -> dict[str, object]:
        if slot.code:
            return {"value": slot.text, "parameters": slot.code.parameters, "body": slot.code.body}
        if slot.kind == "object":
            return {"value": written[slot.text], slot.kind: slot.text}
        return {slot.kind: slot.text}

    return {
        "frames": [
            {
                "name": frame.name,
                "parent": frame.parent,
                "bindings": {name: held(slot) for name, slot in frame.bindings},
                "call_of": frame.call_of,
                "recursive": frame.recursive,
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
        "current": diagram.current,
        "result": diagram.result and held(diagram.result),
        "frames_not_kept": diagram.forgotten,
    }


def _live(state: State) -> dict[str, bool]:
    return {"live": state != "dead"}
