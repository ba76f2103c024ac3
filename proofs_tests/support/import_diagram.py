"""Draws the packages' imports into docs/architecture.md.

python -m proofs_tests.support.import_diagram
"""

import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

PAGE = Path(__file__).parents[2] / "docs" / "architecture.md"
DIAGRAM = re.compile(r"^```mermaid\n.*?^```$", re.M | re.S)


def module_imports():
    """What each module imports of the package: also inside functions, and for types alone."""
    graph = grimp.build_graph("cmfo_ref", exclude_type_checking_imports=False, cache_dir=None)
    return {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}


def package_imports(modules):
    """The same between the top-level parts, without the entry points."""
    parts = defaultdict(set)
    for name, imported in modules.items():
        if name.count(".") and (part := name.split(".")[1]) != "__main__":
            parts[part] |= {other.split(".")[1] for other in imported if "." in other} - {part}
    return parts


def without_shortcuts(imports):
    """Leave out an import if a longer way leads to the same place."""
    below, kept = {}, {}
    for part in TopologicalSorter(imports).static_order():
        indirect = set().union(*(below[other] for other in imports[part]))
        below[part], kept[part] = indirect | imports[part], imports[part] - indirect
    return kept


def diagram(modules):
    arrows = sorted(without_shortcuts(package_imports(modules)).items())
    lines = [f"    {part} --> {' & '.join(sorted(others))}" for part, others in arrows if others]
    return "\n".join(["```mermaid", "flowchart TD", *lines, "```"])


if __name__ == "__main__":
    PAGE.write_text(DIAGRAM.sub(diagram(module_imports()), PAGE.read_text("utf-8")), "utf-8")
