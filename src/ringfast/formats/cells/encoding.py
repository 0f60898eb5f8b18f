"""Text as people save it, turned into UTF-8."""

import codecs
import re

from ringfast.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (b"\xd0\xcf\x11\xe0", "an .xls workbook, and not text"),
    (b"\x1f\x8b", "a gzip file; unpack it first"),
    (b"%PDF", "a PDF file; export the table as .xlsx or CSV"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]+)""")


def to_utf8(data: bytes) -> bytes:
    """Recode UTF-8, -16 or -32, what an XML file declares, or else Windows-1252. Leaves no zero byte."""
    for start, what in _NOT_TEXT:
        if data.startswith(start):
            raise InputError(f"this is {what}")
    if wide := _wide_encoding(data):
        data = _recode(data, wide)
    elif not (data.isascii() or _is_utf8(data)):
        declared = _XML_ENCODING.match(data)
        assumed = "utf-8" if data.startswith(codecs.BOM_UTF8) else "windows-1252"
        data = _recode(data, declared[1].decode() if declared else assumed)
    if b"\0" in data:
        raise InputError("expected text or a workbook, but the file holds zero bytes")
    # Joined files have byte-order marks inside, and DOS tools end a file with Ctrl-Z.
    return (data if data.isascii() else data.replace(codecs.BOM_UTF8, b"")).removesuffix(b"\x1a")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 4 + min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except (UnicodeError, LookupError):
        raise InputError(f"the file is not valid {encoding} text; save it as UTF-8") from None
