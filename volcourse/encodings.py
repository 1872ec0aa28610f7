"""Text that is not Unicode. Its code page leaves no mark, so a guess is always named."""

import codecs
import json
import re
from typing import NamedTuple

from volcourse.errors import CourseError
from volref.files.text import decode_text

CODE_PAGES = {
    "cp1252": "Western",
    "gb18030": "simplified Chinese",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp950": "traditional Chinese",
    "cp1250": "Central European",
    "cp1254": "Turkish",
}
UNKNOWN = "\ufffd"


class Decoded(NamedTuple):
    """``guess`` is a code page, or empty if the encoding is certain."""

    text: str
    guess: str = ""
    sample: bytes = b""

    def doubt(self, what: str) -> str:
        if not self.guess:
            return ""

        def reading(page: str) -> str:
            sample = self.sample.decode(page, "replace").rstrip(UNKNOWN)
            return f"{page} ({CODE_PAGES[page]}) gives “{sample}”"

        others = [reading(page) for page in CODE_PAGES if page != self.guess]
        others = [text for text in others if UNKNOWN not in text]
        return (
            f"{what} is not UTF-8, so its encoding is a guess: {reading(self.guess)}. If that is "
            f"wrong, collect again with --encoding: {'; '.join(others)}."
        )


def checked(encoding: str) -> str:
    try:
        b"a".decode(encoding, "ignore")
    except LookupError:
        names = ", ".join(CODE_PAGES)
        raise CourseError(f"There is no encoding called {encoding}. Try one of {names}.") from None
    return codecs.lookup(encoding).name


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """``encoding`` applies only to what is not Unicode."""
    try:
        return Decoded(content.decode(json.detect_encoding(content)))
    except UnicodeDecodeError:
        text = decode_text(content)
    page = next((p for p in ("gb18030", "cp1252") if content.decode(p, "replace") == text), None)
    if page is None:  # Unicode with a stray byte
        return Decoded(text)
    if encoding:
        return Decoded(content.decode(encoding, "replace"))
    # No Western word is all accents, as a Cyrillic one is when it is misread.
    pieces = re.findall(rb"[A-Za-z\x80-\xff]+", content[:1_000_000])
    words = [word for word in pieces if len(word) > 2 and not word.isascii()]
    cyrillic = [word for word in words if re.fullmatch(rb"[\xc0-\xff][\xe0-\xff\xb8]{2,}", word)]
    if 2 * len(cyrillic) > len(words):
        page = "cp1251"
    sample = content[content.find(words[0]) :][:16] if words else b""
    return Decoded(content.decode(page, "replace"), page, re.split(rb'[\r\n,;\t"]', sample)[0])
