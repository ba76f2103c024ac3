import shutil
import subprocess
from pathlib import Path

import pytest

from proofs_tests.coq import build
from proofs_tests.support.tools import find_tool, missing

NO_OCAML = "the Coq model is not run: install ocaml-findlib and libzarith-ocaml-dev"


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    """The command that runs the extracted model."""
    build.need_coq()
    ocamlfind = find_tool(["ocamlfind"], NO_OCAML)
    if subprocess.run([ocamlfind, "query", "zarith"], capture_output=True).returncode:
        missing(NO_OCAML)
    build.build("proofs_tests/coq/model/Extract.v")
    folder = tmp_path_factory.mktemp("model")
    files = [
        build.BUILD / "model.mli",
        build.BUILD / "model.ml",
        Path(__file__).with_name("driver.ml"),
    ]
    copies = [shutil.copy(file, folder) for file in files]
    flags = ["-package", "zarith", "-linkpkg", "-o", "model"]
    build.run([ocamlfind, "ocamlopt", *flags, *copies], folder)
    return [str(folder / "model")]
