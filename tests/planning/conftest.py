import pytest

import derivant


@pytest.fixture
def note(tmp_path):
    def write(text, name="note.md"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def calc(note):
    return lambda text, *arguments, **values: derivant.calc(note(text), *arguments, **values)
