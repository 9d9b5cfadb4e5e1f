"""What a claim's own shape says of i, d and the F(s) of a transform, beyond what a survey finds."""

import re
from collections.abc import Sequence
from dataclasses import replace

from derivant.letters import Role
from derivant.reading.vocabulary import Vocabulary

_TRANSFORM = re.compile(r"\\math(?:cal|scr)\W*[LF]|[ℒℱ]")
_COMMAND = re.compile(r"\\[A-Za-z]+")


def with_letters_settled(vocabulary: Vocabulary, givens: Sequence[str], claim: str) -> Vocabulary:
    doubts, text = set(vocabulary.doubts), " ".join([*givens, claim])
    for unit in doubts & set(Role.IMAGINARY_UNIT.value) if "modulus" in doubts else ():
        # Beside a modulus, x + iy is a complex number.
        if re.search(rf"\w\s*[+-]\s*(?:{unit}\s*[\w\\]|\w\s*{unit}\b)", text):
            doubts = doubts - {unit} | {f"imaginary {unit}"}
    letters = _COMMAND.sub("a", text)
    # A differential keeps close to its symbol. In h d k, the d is a factor like the others.
    spaced = len(re.findall(r"(?<=\w )d(?= \w)", letters))
    is_factor = 0 < spaced == letters.count("d") and not re.search(
        r"\\(?:o?i+nt|frac|mathrm)|/", text
    )
    applied = set(
        re.findall(r"([A-Za-z])'*\s*(?:\\left)?\(", text) if _TRANSFORM.search(text) else ()
    )
    images = {letter for letter in applied if letter.isupper() and letter.lower() in applied}
    return replace(
        vocabulary,
        doubts=frozenset(doubts),
        functions=vocabulary.functions | images,
        names=vocabulary.names | ({"d"} if is_factor else set()),
    )
