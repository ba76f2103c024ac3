"""Assertions on what is refused."""

import dataclasses
from contextlib import contextmanager

import pytest

from cmfo_ref.core.errors import InputError


@contextmanager
def refused(message, kind=InputError):
    """Assert that the block raises `kind` with exactly this message."""
    with pytest.raises(kind) as raised:
        yield
    assert str(raised.value) == message


def assert_frozen(value):
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(value, dataclasses.fields(value)[0].name, None)
