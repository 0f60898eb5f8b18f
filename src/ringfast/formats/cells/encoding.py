"""Text as people save it, turned into UTF-8."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress

from ringfast.errors import InputError
from ringfast.traffic.ledger import Ledger

_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an .xls workbook, and not text",
    b"\x1f\x8b": "a gzip file; unpack it first",
    b"%PDF": "a PDF file; export the table as .xlsx or CSV",
}
_WESTERN = "cp1252"
_HEAD_START = 1.35  # of the Western code page, as a few accented names fit several about as well
_NO_LETTER = re.compile("[a-z][£¥³¹¿¯¼¾ÿ]|[£¥³¯¼¾][a-zà-ü]")  # as Central European letters come out in it
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1258), 852, 866, 932, 949)]
_UNICODE = ["utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
_LIKELY = [*_CODE_PAGES, *_UNICODE, "iso8859-2", "koi8-r", "gb18030"]


def to_utf8(
    data: bytes, encoding: str | None = None, names: Sequence[str] = (), ledger: Ledger | None = None
) -> bytes:
    """Recode from the given encoding, or else the likeliest of those that spell the most ``names``."""
    for start, what in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"this is {what}")
    if not (encoding or is_utf8(data)):
        encoding = _detected(data, [name for name in names if not name.isascii()])
        if ledger and not encoding.lower().startswith("utf"):
            ledger.state(f"text in {encoding}; --encoding names another")
    try:
        data = data.decode(encoding).encode() if encoding else data
    except UnicodeError:
        raise InputError(
            f"the file is not valid {encoding} text; name its encoding with --encoding"
        ) from None
    if b"\0" in data:
        raise InputError("expected text or a workbook, but the file holds zero bytes")
    # Joined files have byte-order marks inside, and DOS tools end a file with Ctrl-Z.
    return (data if data.isascii() else data.replace(codecs.BOM_UTF8, b"")).removesuffix(b"\x1a")


def is_utf8(data: bytes) -> bool:
    with suppress(UnicodeError):
        return b"\0" not in data and (data.isascii() or bool(data.decode()))
    return False


def _detected(data: bytes, names: list[str]) -> str:
    """The detector's own first guess would take a short Spanish or Italian list for Central European."""
    from chardet import detect_all

    def merit(encoding: str) -> tuple[int, float]:
        text = data[:100_000].decode(encoding, "replace").casefold()
        western = codecs.lookup(encoding).name == _WESTERN and not _NO_LETTER.search(text)
        spelled = sum(name.casefold() in text for name in names[:100])
        return spelled, guesses[encoding] * (_HEAD_START if western else 1)

    found = detect_all(data, True, include_encodings=_LIKELY, max_bytes=len(data))
    guesses = {each["encoding"]: each["confidence"] for each in found if each["encoding"]}
    return max(guesses, key=merit, default=_WESTERN)
