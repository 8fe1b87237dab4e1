import pytest

from analysis import read


@pytest.fixture(autouse=True)
def options_as_written(as_command):
    """tests/support/test_messages.py has how Python spells them."""


@pytest.fixture
def read_text(tmp_path):
    """`read` for the text of a file, whose name tells nothing."""

    def reader(text, **hints):
        (tmp_path / "any").write_bytes(text.encode())
        return read(tmp_path / "any", **hints)

    return reader
