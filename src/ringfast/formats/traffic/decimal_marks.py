"""Whether the mark in 1.234 or 1,234 is a decimal mark or sets off thousands."""

import numpy as np

from ringfast._support.arrays import Bools, Bytes
from ringfast.formats.cells.scan import Spelling
from ringfast.formats.cells.table import Texts
from ringfast.formats.request import Request
from ringfast.formats.words.numbers import (
    MARKS,
)

_OTHER_MARK = {".": ",", ",": "."}


def grouped(cells: Texts, spellings: Bytes, request: Request) -> Bools:
    """Which texts use their one mark to set off thousands, judging by the flag or by the other texts."""
    mark = request.decimal
    shown = [sign for sign, flag in MARKS.items() if (spellings == flag).any()]
    open_ = {sign: spellings == flag + Spelling.MAYBE_GROUPED for sign, flag in MARKS.items()}
    if mark and _OTHER_MARK[mark] in shown:
        text = int((spellings == MARKS[_OTHER_MARK[mark]]).argmax())
        raise cells.fault(text, f"expected {mark!r} as the decimal mark, not {cells.texts[text]!r:.60}")
    if mark or len(shown) == 1:
        return np.asarray(open_[_OTHER_MARK[mark or shown[0]]])
    usual = "," if cells.separator == ";" else "."
    unsettled = open_[_OTHER_MARK[usual]] | (open_[usual] & bool(shown))
    hint = "say which is the decimal mark with --decimal point or --decimal comma"
    if unsettled.any():
        text = int(unsettled.argmax())
        raise cells.fault(
            text, f"in {cells.texts[text]!r:.60} the mark may be a decimal mark or set off thousands; {hint}"
        )
    if open_[usual].any() and _may_be_thousands(cells, open_[usual], spellings):
        text = int(open_[usual].argmax())
        request.ledger.doubt(
            f"{cells.where(text)}: the mark in {cells.texts[text]!r:.60} was read as a decimal mark, "
            f"but may set off thousands; {hint}"
        )
    return np.asarray(unsettled)


def _may_be_thousands(cells: Texts, open_: Bools, spellings: Bytes) -> bool:
    """Commas between cells rule it out, unless 20.000 stands beside 500, which no number format writes."""
    if cells.separator != ",":
        return True
    padded = any(cells.texts[text].endswith("00") for text in np.flatnonzero(open_)[:100].tolist())
    whole = np.flatnonzero(spellings == Spelling.WHOLE)[:100].tolist()
    return padded and any(cells.texts[text].strip("0") for text in whole)
