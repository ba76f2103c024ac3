"""Makes a program of extracted Coq code."""

import shutil
import subprocess

from proofs_tests.coq import build
from proofs_tests.support.tools import find_tool, missing

NO_OCAML = "extracted Coq code is not run: install ocaml-findlib and libzarith-ocaml-dev"


def compiled(name, sources, folder):
    """The command that runs `sources`/driver.ml, on what Extract.v there writes to `name`.ml."""
    build.need_coq()
    ocamlfind = find_tool(["ocamlfind"], NO_OCAML)
    if subprocess.run([ocamlfind, "query", "zarith"], capture_output=True).returncode:
        missing(NO_OCAML)
    build.build(f"{sources}/Extract.v")
    files = [build.BUILD / f"{name}.mli", build.BUILD / f"{name}.ml"]
    copies = [shutil.copy(file, folder) for file in (*files, build.PROJECT / sources / "driver.ml")]
    flags = ["-package", "zarith", "-linkpkg", "-o", name]
    build.run([ocamlfind, "ocamlopt", *flags, *copies], folder)
    return [str(folder / name)]
