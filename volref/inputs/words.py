"""Text without the differences of case, accent and width that do not change its meaning."""

import re
import unicodedata
from functools import lru_cache

SIGNS = str.maketrans("−–—‐‑’‘ʼ`٫٬", "-----''''.,")


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """The words of a heading, without case, accents or punctuation."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).casefold()
    text = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", text).replace("ı", "i"))
    return tuple(re.findall(r"[a-zß-\u052f]+|\d+|[^\W\d_a-zß-\u052f]+|%", text))


def plain(text: str) -> str:
    return "".join(words(text))


def unwrapped(cell: str) -> str:
    """Plain-width text, without the ="007" or '007 by which spreadsheets keep leading zeros."""
    cell = unicodedata.normalize("NFKC", cell)
    return cell.lstrip("=").strip("\"' ")
