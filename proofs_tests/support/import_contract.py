"""A contract for import-linter, named in pyproject.toml."""

import sys

from importlinter import Contract, ContractCheck, fields, output


class StandardLibraryOnly(Contract):
    """The `modules` import no other library. Imports within the package are left to the layers."""

    modules = fields.ListField(subfield=fields.StringField())

    def check(self, graph, verbose):
        allowed = {"cmfo_ref", *sys.stdlib_module_names}
        strays = [
            f"{module} imports {imported}"
            for top in self.modules
            for module in sorted({top, *graph.find_descendants(top)})
            for imported in graph.find_modules_directly_imported_by(module)
            if imported.partition(".")[0] not in allowed
        ]
        return ContractCheck(kept=not strays, metadata={"strays": strays})

    def render_broken_contract(self, check):
        for stray in check.metadata["strays"]:
            output.print_error(stray)
