"""No module imports itself by way of others, not even inside a function or for a type."""

from graphlib import CycleError, TopologicalSorter

import grimp


def test_no_imports_run_in_a_circle():
    graph = grimp.build_graph("cmfo_ref", exclude_type_checking_imports=False, cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert "cmfo_ref.report.notebook" in imports["cmfo_ref.report.presentable"]  # in a function
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        raise AssertionError(" is imported by ".join(error.args[1])) from None
