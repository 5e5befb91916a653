"""A file as the readers see it: its bytes, its name and, unless it is binary, its text."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import PurePosixPath

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0e-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x0c]")
_FENCE = re.compile(r"(\s*+)```\w*+")
_DOS_END_OF_FILE = "\x1a"
_WESTERN = ("cp1252", "latin-1")
_DECLARED = re.compile(rb"(?i)<\?xml[^>]{0,80}encoding=.((?:iso-8859|windows|koi8|euc|gb|big5|shift_jis)[\w-]{0,9})")
_HEAD = 20_000
"""How much of the text is looked at to tell its format."""


class Source:
    """`text` has plain line feeds and spaces, and is None for a binary file. `notes` tells of a guessed encoding.

    `exact` is the text as it was saved, for XML and JSON, which have their own rules about spaces.
    """

    def __init__(self, data: bytes, filename: str = "") -> None:
        self.data = data
        self.suffix = PurePosixPath(filename.lower().removesuffix(".gz")).suffix
        self.exact = ""
        self.text: str | None = None
        self.notes: tuple[str, ...] = ()
        for encoding in _encodings(data):
            with suppress(UnicodeDecodeError, LookupError):
                self.exact = _unfenced(data.decode(encoding).lstrip("\ufeff").rstrip(_DOS_END_OF_FILE))
                self.text = cleaned(self.exact)
                if self.text is not None and encoding in _WESTERN:
                    self.notes = ("The file is not UTF-8, so its letters were read as Western European ones.",)
                break
        self.head = (self.text or "")[:_HEAD]


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return [encoding]
    # Without a mark, UTF-16 shows in the zero byte of each digit, delimiter and line end.
    even, odd = data[0:1000:2].count(0), data[1:1000:2].count(0)
    if even or odd:
        return ["utf-16-be" if even > odd else "utf-16-le"] if max(even, odd) > len(data[:1000]) / 10 else []
    declared = _DECLARED.match(data)
    return ["utf-8", *([declared[1].decode()] if declared else []), *_WESTERN]


def _unfenced(text: str) -> str:
    """Backticks fence what was copied from a chat. The lines keep their numbers."""
    fence = _FENCE.match(text)
    return fence[1] + text[fence.end() :].rstrip().removesuffix("```") if fence else text


def cleaned(text: str) -> str | None:
    """None if it is not text after all."""
    if _CONTROL.search(text):
        return None
    # An accent may be stored with its letter or after it; both must name the same agent.
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return text.replace("\u00a0", " ").replace("\r\n", "\n").replace("\r", "\n")
