"""Word, HTML and JATS, which pandoc turns into Markdown."""

import re
import shutil
import subprocess
import zipfile
from contextlib import suppress
from importlib import import_module
from io import BytesIO
from pathlib import Path

from derivant.errors import InputError
from derivant.reading.files import MOST_BYTES, read_bytes, read_text

_HTML = "html+tex_math_dollars+tex_math_single_backslash"
FORMATS = {".docx": "docx", ".odt": "odt", ".html": _HTML, ".htm": _HTML, ".xhtml": _HTML}
FORMATS |= {".xml": "jats", ".nxml": "jats", ".jats": "jats"}

_WRITER = "markdown_strict+tex_math_dollars+pipe_tables+backtick_code_blocks"
_MOST_SECONDS = 120
_JATS_NUMBER = re.compile(r"(<disp-formula\b[^>]*>)(.*?)</disp-formula>", re.S)
_BREAK = "\ue002"
"""Becomes a line end once pandoc, which would drop one, is done."""
_JATS_LABEL = re.compile(r"<label>\(?([\w.-]+)\)?</label>")
_ESCAPED = re.compile(r"(?<!\\)\\([\[\]])|^\\(\([\w.-]+)\\(\))", re.M)
_LAYOUT_ROW = re.compile(r"^\|[ |]*(\$[^\n]+\$)[ |]*\\?\(([\w.-]+)\\?\)[ |]*$", re.M)


def converted(path: Path) -> str:
    reader = FORMATS[path.suffix.lower()]
    if reader in ("docx", "odt"):
        data = _archive(path)
    else:
        data = _JATS_NUMBER.sub(_number_after, read_text(path)).encode()
    # The document goes in on standard input, and pandoc fetches nothing that it links to.
    command = [executable(path), "--sandbox", "--from", reader, "--to", _WRITER, "--wrap=none"]
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_MOST_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"pandoc did not convert {path} within {_MOST_SECONDS} s") from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise InputError(f"pandoc cannot convert {path}: {cause}")
    text = (
        done.stdout.decode(errors="replace")
        .replace("\r\n", "\n")
        .replace("\xa0", " ")
        .replace(_BREAK, "\n")
    )
    # Word users number an equation by setting it in a table.
    return _LAYOUT_ROW.sub(r"\1 (\2)", _ESCAPED.sub(r"\1\2\3", text))


def _archive(path: Path) -> bytes:
    data = read_bytes(path)
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        cause = f"is not a {path.suffix} file" if data else "is empty"
        raise InputError(f"{path} {cause}") from None
    if sum(part.file_size for part in parts) > MOST_BYTES:
        raise InputError(f"{path} is larger than {MOST_BYTES // 10**6} MB once unpacked")
    return data


def _number_after(formula: re.Match[str]) -> str:
    """Pandoc drops a formula's label, so it is moved into the text."""
    label = _JATS_LABEL.search(formula[2])
    return f"{formula[0]} ({label[1]}){_BREAK}" if label else formula[0]


def executable(path: Path) -> str:
    with suppress(ImportError, OSError):
        return str(import_module("pypandoc").get_pandoc_path())
    if found := shutil.which("pandoc"):
        return found
    raise InputError(
        f"{path} is read through pandoc: install it with pip install 'derivant[pandoc]'"
    )
