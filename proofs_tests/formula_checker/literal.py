"""A second reading of spec/formula-proof.md in plain fractions, for formulas without irrationals.

Python's own parser reads the formula, so this knows + - * /, whole powers, abs, min and max.
"""

import ast
import functools
import itertools
import json
import re
from fractions import Fraction

from proofs_tests.checker.literal import (
    BROKEN,
    check_about,
    full_list,
    halves,
    index_into,
    json_object,
    number,
)
from proofs_tests.formula_checker.examples import EVIDENCE, STATUS

KEYS = {"format", "version", "kind", "sense", "formula", "variables", "about"}
SYMBOLS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
NOTHING = Fraction(0), Fraction(0)


def expected_status(data):
    try:
        proof = json.loads(data, object_pairs_hook=json_object)
        Reading(proof).check()
    except (*BROKEN, SyntaxError):
        return "invalid"
    return STATUS[proof["kind"]]


def parse(text, names):
    """Nested tuples (operation, arguments...), with fractions for numbers and ints for axes."""

    def read(node):
        match node:
            case ast.Constant(value=int() | float()):
                return Fraction(ast.get_source_segment(text.strip(), node))
            case ast.Name():
                return names.index(node.id)
            case ast.UnaryOp(op=ast.USub()):
                return "neg", read(node.operand)
            case ast.BinOp():
                return SYMBOLS[type(node.op)], read(node.left), read(node.right)
            case ast.Call():
                return node.func.id, *map(read, node.args)
        raise ValueError(text)

    return read(ast.parse(text.strip(), mode="eval").body)


def hull(*intervals):
    return min(low for low, _ in intervals), max(high for _, high in intervals)


def apply(operation, *ranges):
    """The set of all values: they are extreme at the ends, or where an argument is 0."""
    if operation == "/":
        assert not ranges[1][0] <= 0 <= ranges[1][1]
    if operation == "**":
        assert ranges[1][0] == ranges[1][1] == int(ranges[1][0])
    function = {
        "+": lambda a, b: a + b,
        "-": lambda a, b: a - b,
        "*": lambda a, b: a * b,
        "/": lambda a, b: a / b,
        "**": lambda a, b: a**b,
        "neg": lambda a: -a,
        "abs": abs,
        "min": min,
        "max": max,
    }[operation]
    candidates = [{low, high, min(max(Fraction(0), low), high)} for low, high in ranges]
    values = [function(*arguments) for arguments in itertools.product(*candidates)]
    return min(values), max(values)


def exactly(value):
    return Fraction(value), Fraction(value)


def range_on(box, tree):
    if not isinstance(tree, tuple):
        return box[tree] if type(tree) is int else exactly(tree)
    operation, *arguments = tree
    if operation == "*" and repr(arguments[0]) == repr(arguments[1]):
        return apply("**", range_on(box, arguments[0]), exactly(2))
    return apply(operation, *(range_on(box, argument) for argument in arguments))


def moves(tree, axis):
    if isinstance(tree, tuple):
        return any(moves(argument, axis) for argument in tree[1:])
    return type(tree) is int and tree == axis


def slope_on(box, tree, axis):
    if not moves(tree, axis):
        return NOTHING
    if type(tree) is int:
        return exactly(1)
    operation, first, second = (*tree, None)[:3]
    a, da = range_on(box, first), slope_on(box, first, axis)
    if operation == "neg":
        return apply("neg", da)
    if operation == "abs":
        return da if a[0] > 0 else apply("neg", da) if a[1] < 0 else hull(da, apply("neg", da))
    b, db = range_on(box, second), slope_on(box, second, axis)
    if operation == "*":
        return apply("+", apply("*", b, da), apply("*", a, db))
    if operation == "/":
        return apply("/", apply("-", da, apply("*", apply("/", a, b), db)), b)
    if operation == "**":
        return apply("*", apply("*", b, apply("**", a, apply("-", b, exactly(1)))), da)
    if operation == "max":
        return da if a[0] > b[1] else db if b[0] > a[1] else hull(da, db)
    if operation == "min":
        return da if a[1] < b[0] else db if b[1] < a[0] else hull(da, db)
    return apply(operation, da, db)


class Reading:
    """Whatever breaks a rule raises."""

    def __init__(self, proof):
        self.proof = proof
        assert set(proof) == KEYS | set(EVIDENCE[proof["kind"]])
        assert (proof["format"], repr(proof["version"])) == ("cmfo-proof", "2")
        self.sign = {"max": 1, "min": -1}[proof["sense"]]
        variables = full_list(proof["variables"])
        assert all(set(variable) == {"name", "low", "high", "bounds"} for variable in variables)
        names = [variable["name"] for variable in variables]
        assert len(set(names)) == len(names)
        assert all(re.fullmatch(r"[^\W\d]\w*", name) for name in names)
        self.box = [(number(variable["low"]), number(variable["high"])) for variable in variables]
        self.true_box = list(map(self.true_side, variables, self.box))
        check_about(proof["about"], len(names))
        assert isinstance(proof["formula"], str)
        self.formula = parse(proof["formula"], names)
        self.f = self.formula if self.sign == 1 else ("neg", self.formula)

    def true_side(self, variable, side):
        a, b = side
        if variable["bounds"] is not None:
            assert all(isinstance(text, str) for text in full_list(variable["bounds"]))
            a, b = (range_on([], parse(text, []))[0] for text in variable["bounds"])
        assert side[0] <= a <= b <= side[1]
        return a, b

    def at_point(self):
        p = [number(text) for text in full_list(self.proof["point"])]
        assert all(low <= part <= high for part, (low, high) in zip(p, self.true_box, strict=True))
        return range_on(list(map(exactly, p)), self.f)[0]

    def check(self):
        if self.proof["kind"] == "cover":
            claim, m = number(self.proof["claim"]), self.sign * number(self.proof["guarantee"])
            assert claim >= 0
            assert self.at_point() >= m
            self.check_tree(m + claim)
        elif self.proof["kind"] == "holds":
            self.check_tree(self.sign * number(self.proof["limit"]))
        else:
            assert self.at_point() > self.sign * number(self.proof["limit"])

    def check_tree(self, level):
        stack = [self.box]
        for entry in full_list(self.proof["tree"]):
            box = stack.pop()
            if isinstance(entry, list):
                axis, at = entry
                low, high = box[index_into(axis, box)]
                assert low <= number(at) <= high
                stack += reversed(halves(box, axis, number(at)))
            elif isinstance(entry, dict) and set(entry) == {"face"}:
                stack.append(self.face(box, entry["face"]))
            else:
                top = self.top(box, entry)
                assert top is None or top <= level
        assert not stack

    def face(self, box, signs):
        range_on(box, self.f)
        sides = []
        for axis, (sign, (low, high)) in enumerate(zip(full_list(signs), box, strict=True)):
            assert type(sign) is int
            assert all(sign * end >= 0 for end in (slope_on(box, self.f, axis) if sign else ()))
            sides.append({1: (high, high), -1: (low, low), 0: (low, high)}[sign])
        return sides

    def top(self, box, leaf):
        """The bound that a leaf gives, or None if it shows that the maximum is elsewhere."""
        _, top = range_on(box, self.f)
        if leaf == "range":
            return top
        assert isinstance(leaf, dict)
        ((rule, given),) = leaf.items()
        if rule == "centre":
            return self.mean_value(box, full_list(given))
        low, high = slope_on(box, self.f, index_into(given, box))
        assert {
            "rises": low > 0 and box[given][1] < self.box[given][1],
            "falls": high < 0 and box[given][0] > self.box[given][0],
        }[rule]
        return None

    def mean_value(self, box, sixteenths):
        centre = [
            exactly(low + (high - low) * index_into(k, range(17)) / 16)
            for k, (low, high) in zip(sixteenths, box, strict=True)
        ]
        terms = [
            apply("*", slope_on(box, self.f, axis), apply("-", side, centre[axis]))
            for axis, side in enumerate(box)
            if side[0] < side[1]
        ]
        return functools.reduce(functools.partial(apply, "+"), terms, range_on(centre, self.f))[1]
