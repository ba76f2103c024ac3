"""Check a cmfo proof file exactly, by the rules of spec/proof-file.md. Needs only Python 3.11+."""

import argparse
import json
import re
import sys
import traceback
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate
from operator import le, mul, sub
from typing import Any

MAX_BYTES, MAX_LENGTH, MAX_NESTING, MAX_WORK = 500_000_000, 4_000, 4, 50_000_000
EXIT_CODES = {"proved": 0, "refuted": 1, "invalid": 1, "bad_input": 2, "inconsistent": 4}
KEYS = "format version kind sense variables norm weights lipschitz gamma observations claim"
FURTHER_KEYS = {
    "cover": "point guarantee guarantee_row tree",
    "refutation": "point rival value_at_point value_at_rival",
    "inconsistent": "pair",
}
NUMBER = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*)|\.([0-9]+))?")
NOT_BRACKETS = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++)++')
# Each number q is held as q * ONE. That is a quick int for most decimals and doubles, and a
# Fraction for the rest. Nothing is rounded, so ONE changes the speed and never the verdict.
ONE = 10**30 * 2**100
Number = int | Fraction


class Invalid(Exception):
    """The file breaks the rule that this names."""


def need(condition: object, rule: str) -> None:
    if not condition:
        raise Invalid(rule)


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise Invalid(f"an object has the key {key!a:.40} twice")
        found[key] = value
    return found


def integer(text: str) -> int:
    need(len(text) <= MAX_LENGTH, "a number is past the limit of 4,000 characters")
    need(text.removeprefix("-").isdigit(), "a number without quotes must be an integer")
    return int(text)


def load(data: bytes) -> Any:
    need(len(data) <= MAX_BYTES, "is past the limit of 500,000,000 bytes")
    hooks: Any = {"parse_int": integer, "parse_float": integer, "parse_constant": integer}
    text = data.decode(json.detect_encoding(data), "surrogatepass")
    depths = accumulate(1 if mark in "[{" else -1 for mark in NOT_BRACKETS.sub("", text))
    need(all(depth <= MAX_NESTING for depth in depths), "is nested past the limit of 4 deep")
    return json.loads(text, object_pairs_hook=unique_keys, **hooks)


def need_keys(value: Any, keys: str) -> None:
    need(type(value) is dict and value.keys() == set(keys.split()), f"needs just the keys {keys}")


def pick(items: list[Any], index: Any) -> Any:
    need(type(index) is int and 0 <= index < len(items), f"needs an index below {len(items)}")
    return items[index]


class Checker:
    place = "the file"  # What is being read, for the message if it breaks a rule.

    def get(self, key: str) -> Any:
        self.place = key
        return self.file.get(key)

    def count(self, key: str) -> int:
        need(type(self.get(key)) is list and self.file[key], "must be a list that is not empty")
        return len(self.file[key])

    def each(self, key: str) -> Iterator[Any]:
        for position in range(self.count(key)):
            self.place = f"{key}[{position}]"
            yield self.file[key][position]

    def number(self, text: Any) -> Number:
        if type(text) is not str or not (match := NUMBER.fullmatch(text)):
            raise Invalid('needs a number in quotes, like "-3", "1/3" or "0.25"')
        need(len(text) <= MAX_LENGTH, "a number is past the limit of 4,000 characters")
        work = self.steps * self.d * ((self.d * len(text) + 999) // 1000) ** 2
        need(work <= MAX_WORK, "the work is past the limit of 50,000,000")
        whole, denominator, decimals = match.groups("")
        top, bottom = int(whole + decimals) * ONE, int(denominator or 10 ** len(decimals))
        return Fraction(top, bottom) if top % bottom else top // bottom

    def amount(self, text: Any) -> Number:
        need((number := self.number(text)) >= 0, f"{text} must not be negative")
        return number

    def point(self, texts: Any) -> list[Number]:
        need(type(texts) is list and len(texts) == self.d, "needs one number for each variable")
        x = list(map(self.number, texts))
        need(all(map(le, self.low, x)) and all(map(le, x, self.high)), "lies outside the box")
        return x

    def interval(self, variable: Any) -> tuple[Number, Number]:
        need_keys(variable, "name low high")
        need(type(variable["name"]) is str and variable["name"], "needs a name")
        low, high = self.number(variable["low"]), self.number(variable["high"])
        need(low <= high, "has low above high")
        return low, high

    def row(self, row: Any) -> tuple[Any, ...]:
        need_keys(row, "x y alpha")
        return self.point(row["x"]), self.sign * self.number(row["y"]), self.amount(row["alpha"])

    def excess(self, v: Iterable[Any], r: Any) -> Any:
        """Has the sign of L*|v| - r. So within(v, r) is excess <= 0, and reaches is excess >= 0."""
        if self.norm == "sup":
            return self.lipschitz * max(map(abs, v)) - r * ONE
        if self.norm == "l1":
            return self.lipschitz * sum(map(mul, self.weights, map(abs, v))) - r * ONE * ONE
        return self.lipschitz**2 * sum(part * part for part in v) - r * abs(r) * ONE * ONE

    def read(self, data: bytes) -> None:
        """Read the keys that every kind has. A minimum becomes a maximum here, by `sign`."""
        self.file: dict[str, Any] = load(data)
        need(type(self.file) is dict, "must be a JSON object")
        need(self.get("format") == "cmfo-proof", "must be cmfo-proof")
        need(type(self.get("version")) is int and self.file["version"] == 1, "must be 1")
        need(self.get("sense") in ("max", "min"), "must be max or min")
        need(self.get("norm") in ("sup", "l1", "l2"), "must be sup, l1 or l2")
        need(self.get("kind") in list(FURTHER_KEYS), "must be cover, refutation or inconsistent")
        self.place = "the file"
        need_keys(self.file, f"{KEYS} {FURTHER_KEYS[self.file['kind']]}")
        self.norm, self.sign = self.file["norm"], 1 if self.file["sense"] == "max" else -1
        self.d: int = self.count("variables")
        self.steps = self.count("observations") + (self.count("tree") if "tree" in self.file else 0)
        self.low, self.high = zip(*map(self.interval, self.each("variables")), strict=True)
        need(len({v["name"] for v in self.get("variables")}) == self.d, "have the same name twice")
        self.weights: list[Number] = [ONE] * self.d
        if self.get("weights") is not None:
            need(self.norm == "l1" and self.count("weights") == self.d, "need l1, one per variable")
            self.weights = list(map(self.amount, self.each("weights")))
        self.lipschitz = self.amount(self.get("lipschitz"))
        gamma = self.get("gamma")
        need(gamma is None or 0 < self.number(gamma) < ONE, "must be above 0 and below 1")
        self.rows = list(map(self.row, self.each("observations")))

    def cover(self) -> None:
        claim, p = self.amount(self.get("claim")), self.point(self.get("point"))
        guarantee = self.sign * self.number(self.get("guarantee"))
        x, y, alpha = pick(self.rows, self.get("guarantee_row"))
        need(self.excess(map(sub, p, x), y - alpha - guarantee) <= 0, "does not give the guarantee")
        stack = [(list(self.low), list(self.high))]
        for entry in self.each("tree"):
            need(stack, "comes after the end of the tree")
            low, high = stack.pop()
            if type(entry) is list and len(entry) == 2:
                axis, at = entry[0], self.number(entry[1])
                need(pick(low, axis) <= at <= high[axis], "cuts outside its box")
                raised, lowered = low.copy(), high.copy()
                raised[axis] = lowered[axis] = at
                stack += [(raised, high), (low, lowered)]
            else:  # The ball about p is that of an exact row at p, with the guarantee as its value.
                x, y, alpha = (p, guarantee, 0) if entry == "point" else pick(self.rows, entry)
                far = map(max, map(sub, x, low), map(sub, high, x))
                need(self.excess(far, guarantee + claim - y - alpha) <= 0, "does not cover its box")
        need(not stack, "is the last entry, but part of the box is not covered")

    def refutation(self) -> None:
        p, z = self.point(self.get("point")), self.point(self.get("rival"))
        a = self.sign * self.number(self.get("value_at_point"))
        b = self.sign * self.number(self.get("value_at_rival"))
        need(b - a > self.amount(self.get("claim")), "is not beaten by the two values")
        need(self.excess(map(sub, z, p), b - a) >= 0, "is beaten only by a slope above L")
        for _, (x, y, alpha) in zip(self.each("observations"), self.rows, strict=True):
            need(self.excess(map(sub, p, x), abs(a - y) - alpha) >= 0, "rules out value_at_point")
            need(self.excess(map(sub, z, x), abs(b - y) - alpha) >= 0, "rules out value_at_rival")

    def inconsistent(self) -> None:
        need(self.get("claim") is None, "must be null")
        need(self.count("pair") == 2, "needs two indices")
        (x, y, alpha), (u, w, beta) = (pick(self.rows, index) for index in self.file["pair"])
        need(self.excess(map(sub, x, u), abs(y - w) - alpha - beta) < 0, "is no contradiction")


def describe(file: dict[str, Any]) -> dict[str, Any]:
    """What a valid file says, in its own numbers. Names are escaped, being untrusted text."""
    claim, (p, z) = file["claim"], (", ".join(file.get(key, [])) for key in ("point", "rival"))
    box = ", ".join(f"{v['name']!a} in [{v['low']}, {v['high']}]" for v in file["variables"])
    weights = f" with weights ({', '.join(file['weights'])})" if file["weights"] else ""
    fits = f"Sense: {file['sense']}. Box: {box}. Rows: {len(file['observations'])}. "
    fits += f"A function f on the box fits if it is Lipschitz with L = {file['lipschitz']} in the "
    fits += f"{file['norm']} norm{weights}, and |y - f(x)| <= alpha in every row."
    assumptions = ["The rows, the box and L are those of your own problem."]
    if file["kind"] == "inconsistent":
        status, (i, j) = "inconsistent", file["pair"]
        said = f"No function fits: rows {i} and {j} (counted from 0) contradict each other."
    elif file["kind"] == "cover":
        status, gap = "proved", "max f - f(p)" if file["sense"] == "max" else "f(p) - min f"
        said = f"Every function f that fits has {gap} <= {claim}, where p = ({p})."
    else:
        status = "refuted"
        said = f"The claim {claim} for p = ({p}) is NOT justified: if any function fits, "
        said += f"then one that fits is better at z = ({z}) than at p by more than {claim}."
    if status != "inconsistent":
        assumptions.append("Some function fits. If none does, every claim is true and worthless.")
    if gamma := file["gamma"]:
        assumptions.append(f"Noisy rows: the true f fits with probability at least 1 - {gamma}.")
    return {"status": status, "statement": said, "setting": fits, "assumptions": assumptions}


def check(data: bytes) -> dict[str, Any]:
    """The verdict on the bytes of a proof file."""
    checker = Checker()
    try:
        checker.read(data)
        getattr(checker, checker.file["kind"])()
    except (Invalid, UnicodeDecodeError, json.JSONDecodeError) as error:
        cause = error if isinstance(error, Invalid) else f"is not JSON: {error}"
        return {"status": "invalid", "message": f"{checker.place}: {cause}"}
    return describe(checker.file)


def report(path: str, as_json: bool) -> int:
    """Print the verdict on a file, and return the exit code."""
    try:
        with open(path, "rb") as stream:
            verdict = check(stream.read(MAX_BYTES + 1))
    except OSError as error:
        verdict = {"status": "bad_input", "message": f"cannot read {path!a}: {error.strerror}"}
    lines = [f"{key}: {value}" for key, value in verdict.items() if key != "assumptions"]
    lines += [f"assumed, not checked: {line}" for line in verdict.get("assumptions", [])]
    sys.stdout.write((json.dumps(verdict) if as_json else "\n".join(lines)) + "\n")
    return EXIT_CODES[verdict["status"]]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("proof", help="the proof file")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    try:
        arguments = parser.parse_args()
        sys.exit(report(arguments.proof, arguments.json))
    except Exception:  # Left alone, Python would exit with 1, which is a verdict.
        traceback.print_exc()
        sys.exit(70)
