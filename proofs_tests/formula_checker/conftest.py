import decimal

import pytest


@pytest.fixture(autouse=True)
def no_operator_may_round():
    """An operator on decimals uses the thread's context. With this one it raises instead."""
    with decimal.localcontext(prec=1, traps=[decimal.Rounded, decimal.FloatOperation]):
        yield
