import pytest

import derivant


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file into a fresh working folder, and gives its relative path."""
    monkeypatch.chdir(tmp_path)

    def written(content, name="paper.md"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path.relative_to(tmp_path)

    return written


@pytest.fixture
def findings(write):
    """Audits a text, and gives its findings by label, or by line where they have none."""

    def audited(text, name="paper.md", **options):
        return {f.label or f.line: f for f in derivant.audit(write(text, name), **options).findings}

    return audited
