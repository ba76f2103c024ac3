"""Writes spec/vectors: `python -m proofs_tests.conformance.vectors`."""

import inspect
import json
from pathlib import Path

from cmfo_ref.conformance import messages
from cmfo_ref.conformance.reference import begin
from proofs_tests.conformance.correct import NOT_CANONICAL
from proofs_tests.conformance.vector_cases import VECTORS

FOLDER = Path(__file__).parents[2] / "spec" / "vectors"
ALGORITHMS = ("doo", "stoo")


def trace(vector):
    """The reference's run, as the messages of the protocol."""
    start = messages.start_message(vector.setup)
    search = begin(start)
    steps = [(start, messages.Reply(None, None, search.ask()))]
    for t in range(vector.rounds):
        query = search.ask()
        outputs = search.tell(y := vector.answer(query.x, query.alpha, t))
        reply = messages.Reply(outputs.recommendation, outputs.certificate, search.ask())
        steps.append((messages.observe_message(y), reply))
    return messages.as_json([{"send": s, "reply": messages.reply_message(r)} for s, r in steps])


def flag(implementation):
    kind = "allowed" if implementation in NOT_CANONICAL else "bug"
    return {"kind": kind, "description": inspect.getdoc(implementation)}


def file_text(algorithm):
    """JSON with one flag, or one step, on a line."""
    vectors = [vector for vector in VECTORS if vector.setup.algorithm == algorithm]
    flags = sorted({c for vector in vectors for c in vector.catches}, key=lambda c: c.__name__)
    notes = ",\n".join(f'    "{each.__name__}": {_line(flag(each))}' for each in flags)
    body = ",\n".join(map(_vector_text, vectors))
    return (
        f'{{\n  "format": "cmfo-vectors",\n  "version": 1,\n  "algorithm": "{algorithm}",\n'
        f'  "flags": {{\n{notes}\n  }},\n  "vectors": [\n{body}\n  ]\n}}\n'
    )


def _vector_text(vector):
    steps = ",\n".join(f"        {_line(step)}" for step in trace(vector))
    return (
        f'    {{\n      "name": "{vector.name}",\n'
        f'      "description": {_line(vector.description)},\n'
        f'      "flags": {_line(sorted(each.__name__ for each in vector.catches))},\n'
        f'      "steps": [\n{steps}\n      ]\n    }}'
    )


def _line(value):
    return json.dumps(value, ensure_ascii=False)


def main():
    FOLDER.mkdir(exist_ok=True)
    for algorithm in ALGORITHMS:
        path = FOLDER / f"{algorithm}.json"
        path.write_text(file_text(algorithm), encoding="utf-8", newline="\n")
        print(f"wrote {path}")


if __name__ == "__main__":
    main()
