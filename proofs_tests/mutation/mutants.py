"""The mutants of one source file.

The operators are mutmut's, plus one that swaps min and max, any and all, floor and ceil. The walk
is ours, because mutmut's leaves out decorated code and module constants. Only what is written for
static checks is left alone here: annotations, type aliases, `cast`'s first argument, `zip`'s
`strict`, `__all__` and `__slots__`.
"""

import re
import zlib
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import libcst as cst
from libcst import matchers
from libcst.metadata import MetadataWrapper, WhitespaceInclusivePositionProvider
from mutmut.mutation.mutators import mutation_operators

OPPOSITES = {"min": "max", "any": "all", "floor": "ceil"}
OPPOSITES |= {second: first for first, second in OPPOSITES.items()}
TYPE_NAME = re.compile(r"__all__|__slots__|_?[A-Z]([a-z]\w*)?")


@dataclass(frozen=True)
class Mutant:
    name: str
    """`scope: old text => new text`, which outlives edits elsewhere in the file."""
    line: int
    source: str
    """The whole mutated file."""
    function: str | None
    """The outermost function whose body holds the change. None if it takes effect on import."""
    statement: range
    """A test that runs none of these lines cannot notice the change."""


def opposite_call(call):
    name = call.func.attr if isinstance(call.func, cst.Attribute) else call.func
    if isinstance(name, cst.Name) and name.value in OPPOSITES:
        yield call.with_deep_changes(name, value=OPPOSITES[name.value])


OPERATORS = [(kind, operator) for kind, *_, operator in mutation_operators]
OPERATORS.append((cst.Call, opposite_call))


def is_chosen(name, only, one_in):
    """Whether a name holds `only`, and is in a fixed sample that outlives edits to the file."""
    return only in name and zlib.crc32(name.encode()) % one_in == 0


def mutants_of(source, only="", one_in=1):
    wrapper = MetadataWrapper(cst.parse_module(source))
    places = wrapper.resolve(WhitespaceInclusivePositionProvider)
    found, names = {}, Counter()
    for node, parents in _walk(wrapper.module, ()):
        for changed in _changes(node):
            mutated = _substitute(source, wrapper.module, places[node], node, changed)
            if mutated != source and mutated not in found:
                mutant = _describe(source, mutated, (*parents, node), places)
                names[mutant.name] += 1
                if names[mutant.name] > 1:
                    mutant = replace(mutant, name=f"{mutant.name} #{names[mutant.name]}")
                found[mutated] = mutant
    chosen = (mutant for mutant in found.values() if is_chosen(mutant.name, only, one_in))
    return [mutant for mutant in chosen if _compiles(mutant.source)]


def _changes(node):
    changes = [new for kind, change in OPERATORS if isinstance(node, kind) for new in change(node)]
    if _calls(node, "zip") and node.args[-1].keyword:
        return [call for call in changes if call.args[-1] is node.args[-1]]
    return changes


def _calls(node, name):
    return matchers.matches(node, matchers.Call(func=matchers.Name(name)))


def _walk(node, parents):
    if not _is_for_static_checks(node, parents):
        yield node, parents
        for child in node.children:
            yield from _walk(child, (*parents, node))


def _is_for_static_checks(node, parents):
    if isinstance(node, cst.Assign) and len(parents) == 2:
        target = node.targets[0].target
        return isinstance(target, cst.Name) and bool(TYPE_NAME.fullmatch(target.value))
    if isinstance(node, cst.Arg):
        call = parents[-1]
        is_strict = _calls(call, "zip") and node.keyword is not None
        return is_strict or (_calls(call, "cast") and node is call.args[0])
    return isinstance(node, cst.Annotation)


def _substitute(source, module, place, node, changed):
    if isinstance(node, cst.BaseCompoundStatement):
        return module.deep_replace(node, changed).code
    # Splicing text is far quicker than rebuilding the tree, and right where indentation is free.
    lines = source.split("\n")
    before = [*lines[: place.start.line - 1], lines[place.start.line - 1][: place.start.column]]
    after = [lines[place.end.line - 1][place.end.column :], *lines[place.end.line :]]
    return "\n".join(before) + module.code_for_node(changed) + "\n".join(after)


def _compiles(source):
    try:
        compile(source, "mutant", "exec")
    except SyntaxError:
        return False
    return True


def _describe(source, mutated, path, places):
    scope, function = [], None
    for node, child in pairwise(path):
        if isinstance(node, cst.FunctionDef | cst.ClassDef):
            scope.append(node.name.value)
            if isinstance(node, cst.FunctionDef) and child is node.body:
                function = function or ".".join(scope)
    statement = places[next(n for n in reversed(path) if isinstance(n, cst.BaseStatement))]
    line, change = _changed_lines(source, mutated)
    name = f"{'.'.join(scope) or 'module'}: {change}"
    return Mutant(name, line, mutated, function, range(statement.start.line, statement.end.line))


def _changed_lines(source, mutated):
    old, new = ([line.strip() for line in text.split("\n")] for text in (source, mutated))
    first = next(n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    old, new = old[first:], new[first:]
    while old and new and old[-1] == new[-1]:
        del old[-1], new[-1]
    return first + 1, f"{' '.join(old).strip()} => {' '.join(new).strip() or 'nothing'}"
