"""Tests another implementation of c.MF-DOO or c.MF-StoOO, or the soundness of any certified one."""

from cmfo_ref.conformance.check import assert_conforms, check_conformance
from cmfo_ref.conformance.messages import Setup
from cmfo_ref.conformance.report import Report

__all__ = ["Report", "Setup", "assert_conforms", "check_conformance"]
