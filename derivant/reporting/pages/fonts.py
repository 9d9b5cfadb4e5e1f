"""The part of a mathematics font that a page needs, to carry inside it.

A browser stretches brackets and roots only with such a font, and phones and Linux often have none.
"""

import base64
import io
import unicodedata
from importlib.metadata import distribution

from fontTools import subset
from fontTools.ttLib import TTFont

_STIX_TWO_MATH = ("ziamath", "ziamath/fonts/STIXTwoMath-Regular.ttf")
_DRAWN_BY_THE_BROWSER = "√‾"
_ITALICS = {
    unicodedata.normalize("NFKC", letter): letter
    for code in (*range(0x1D434, 0x1D468), *range(0x1D714, 0x1D6E1, -1))
    if (letter := chr(code))
} | {"h": "ℎ", "ϕ": "𝜙", "ϵ": "𝜖", "ϑ": "𝜗", "ϱ": "𝜚", "Θ": "𝛩"}


def italic(letters: str) -> str:
    """The characters that a browser shows for the letters of a formula."""
    return "".join(_ITALICS.get(letter, letter) for letter in letters)


def font_face(text: str) -> str:
    """The CSS that gives the font for every character of a text."""
    package, file = _STIX_TWO_MATH
    font = TTFont(str(distribution(package).locate_file(file)), recalcTimestamp=False)
    options = subset.Options(layout_features=["ssty", "dtls"], hinting=False, name_IDs=["*"])
    cutter = subset.Subsetter(options)
    letters = "".join(set(text) - {"✓"})  # The font's tick would crowd the words beside it.
    cutter.populate(text=letters + italic(letters) + _DRAWN_BY_THE_BROWSER)
    cutter.subset(font)
    font.flavor, packed = "woff", io.BytesIO()
    font.save(packed)
    source = f"data:font/woff;base64,{base64.b64encode(packed.getvalue()).decode()}"
    return f'@font-face {{ font-family: "Page Math"; src: url({source}); }}'
