import pytest

import calltide as ct
from calltide.files.logs import read_call_log


@pytest.fixture
def read(tmp_path):
    """Read a scenario from a file with this text, or these bytes."""

    def read_content(content, file="day.csv", **keywords):
        path = tmp_path / file
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ct.read_scenario(path, **keywords)

    return read_content


@pytest.fixture
def refusal(read):
    """The message with which such a file is refused."""

    def message(content, **keywords):
        with pytest.raises(ct.InputError) as refused:
            read(content, **keywords)
        return str(refused.value)

    return message


@pytest.fixture
def read_log(tmp_path):
    """Read a call log from a file with this text."""

    def read_text(text, written_in="utf-8", **options):
        (tmp_path / "log.csv").write_text(text, written_in)
        return read_call_log(tmp_path / "log.csv", **options)

    return read_text
