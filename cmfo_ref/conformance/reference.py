"""The reference searches, speaking the protocol: `python -m cmfo_ref.conformance.reference`.

This is the model to copy. Put your own search in `begin`, and keep the loop.
"""

import json
import sys
from fractions import Fraction
from typing import Any

from cmfo_ref import Box, Doo, DyadicPartition, Noise, Norm, Search, Stoo


def begin(start: dict[str, Any]) -> Search:
    """A fresh search for a `start` message."""
    partition = DyadicPartition(Box(start["bounds"]), Norm(start["norm"]))
    if start["algorithm"] == "stoo":
        return Stoo(partition, start["lipschitz"], Noise(start["variance"], start["gamma"]))
    return Doo(partition, start["lipschitz"])


def main() -> None:
    for line in sys.stdin:
        message = json.loads(line, parse_float=Fraction)
        reply: dict[str, object] = {}
        if message["type"] == "start":
            search = begin(message)
        else:
            outputs = search.tell(message["y"])
            reply = {"recommendation": outputs.recommendation, "certificate": outputs.certificate}
        query = search.ask()
        reply |= {"x": query.x, "alpha": query.alpha}
        if query.samples is not None:
            reply["samples"] = query.samples
        print(json.dumps(reply, default=str, separators=(",", ":")), flush=True)


if __name__ == "__main__":
    main()
