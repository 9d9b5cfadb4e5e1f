import pytest

from derivant.errors import InputError
from derivant.reading.files import read_text


@pytest.mark.parametrize(
    "text",
    [
        r"$$a = b \quad (7)$$",
        r"$$a = b \qquad \text{(7)}$$",
        r"$$a = b \tag{7}$$",
        "$$a = b$$\n\n$$\\tag{7}$$",
        "$$a = b$$ (7)",
        "$$a = b$$\n(7)  \n",
        "$$a = b$$\n<sup>(7)</sup>",
        r"\[a = b \tag{7}\]",
        "$a = b$ (7) and so on",
    ],
)
def test_each_way_to_number_an_equation(text):
    assert [(found.latex, found.label) for found in displays(text)] == [("a = b", "7")]


def test_a_bracket_that_belongs_to_the_formula_is_no_number():
    assert [(found.latex, found.label) for found in displays("$$a = f (2)$$")] == [
        ("a = f (2)", "")
    ]


def test_lines_are_those_of_the_file_and_code_is_skipped():
    text = "One\n```\n$$x = 1$$\n```\n<!-- $$x = 2$$ -->\n`$$x = 3$$`\n\n$$\nx = 4\n$$\n"
    assert [(found.latex, found.line) for found in displays(text)] == [("x = 4", 9)]


def test_a_list_over_several_blocks_shares_its_number():
    assert [found.label for found in displays("$$a = 1,$$ $$b = 2. \\quad (3)$$ $$c = 3$$")] == [
        "3",
        "3",
        "",
    ]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, end):
    path = tmp_path / "paper.md"
    path.write_bytes(f"Kötter{end}$$a = 30°$$".encode(encoding))
    assert read_text(path) == "Kötter\n$$a = 30°$$"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "is empty"),
        (b"\x89PNG\r\n\0\0\x81", "not a text file"),
        (b"%PDF-1.7", "convert it"),
    ],
)
def test_a_file_that_is_no_document_says_so(tmp_path, data, cause):
    (tmp_path / "paper.md").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "paper.md")
