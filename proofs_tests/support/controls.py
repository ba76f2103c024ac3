"""Negative controls for property tests."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st


def rejects(check, *strategies, match=None, max_examples=1000):
    """Assert that Hypothesis finds arguments on which `check` fails an assertion.

    Only an `AssertionError` counts: a check that crashes has rejected nothing.
    """

    @settings(max_examples=max_examples, phases=[Phase.generate], report_multiple_bugs=False)
    @given(st.tuples(*strategies))
    def run(arguments):
        check(*arguments)

    with pytest.raises(AssertionError, match=match):
        run()
