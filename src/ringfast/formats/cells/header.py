"""The one way to find a header, in traffic and side files alike: the first row that a test accepts."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ringfast.formats.words.headers import end_role, heads_both_ends, is_name_header, role
from ringfast.formats.words.names import key
from ringfast.formats.words.numbers import is_number, unit_in
from ringfast.formats.words.vocabulary import vocabulary, words

from .table import CellTable

MOST_TITLE_ROWS = 50
WIDEST = 200  # cells of a row that are looked at
YEAR = re.compile(r"(19|20)[0-9]{2}")
_UNIT_WORDS = vocabulary("km mi miles m metres count number integer text name pcs units adms")


class Header(NamedTuple):
    start: int  # its first row
    end: int  # the row below it
    texts: list[str]  # one for each column


def find_header(table: CellTable, accepts: Callable[[Header], object]) -> Header | None:
    """A header may stand below a title, and may take two rows."""
    return next(filter(accepts, _candidates(table)), None)


def recurs(text: str, table: CellTable, row: int) -> bool:
    """Whether the text in that row comes again in another near the top, as the name of a node would."""
    others = table.cells[: 4 * MOST_TITLE_ROWS, :8].tolist()
    del others[row : row + 1]
    return key(text) in {key(table.texts[code]) for code in {code for cells in others for code in cells}}


def _candidates(table: CellTable) -> Iterator[Header]:
    for row in range(min(table.height, MOST_TITLE_ROWS)):
        texts = table.row(row)
        if row + 2 < table.height and table.width <= WIDEST and _continues_below(table, row):
            yield Header(row, row + 2, _joined(texts, table.row(row + 1)))
        # A header that takes both rows for itself leaves its cell in the lower one empty.
        touches = row and table.lines[row] - table.lines[row - 1] == 1 and table.separator != " "
        above = ["", *table.row(row - 1)[1:]] if touches else texts
        filled = [text or upper for text, upper in zip(texts, above, strict=True)]
        yield Header(row - (filled != texts), row + 1, filled)


def _continues_below(table: CellTable, row: int) -> bool:
    """Whether the next row holds units, or headers under those that span columns."""
    upper, lower, first = (table.row(each) for each in range(row, row + 3))
    new = [(above, text) for above, text in zip(upper, lower, strict=True) if text != above]
    names = [
        text for above, text in new if re.search(r"\w", text) and (end_role(above) or is_name_header(above))
    ]
    others = [text for _, text in new if re.search(r"\w", text) and text not in names]
    has_ends = any(map(end_role, upper))
    if any(map(is_number, names + others)):
        return has_ends and not names and len(others) > 1 and all(map(YEAR.fullmatch, others))
    has_nodes = any(recurs(text, table, row + 1) for text in names)
    if has_nodes or len(table.filled(row)) < 2 or heads_both_ends(lower):
        return False
    over_numbers = any(text and is_number(value) for text, value in zip(lower[1:], first[1:], strict=True))
    rates = any(unit_in(text) is not None for text in others)
    units = rates or not others or any(set(words(text)) <= _UNIT_WORDS for text in others)
    if not names:
        known = has_ends or any(map(is_name_header, upper))
        return (over_numbers and (has_ends or units)) or (units and known)
    generic = all(is_name_header(text) or role(text) or words(text) == ("text",) for text in names)
    if len(set(names)) == 1 < len(names):  # "Site, Site" is no demand
        return generic or over_numbers
    return over_numbers and (rates or (units and generic and not has_ends))


def _joined(uppers: list[str], lowers: list[str]) -> list[str]:
    texts, above = [], ""
    for upper, lower in zip(uppers, lowers, strict=True):
        lower = lower if re.search(r"\w", lower) else ""
        # An empty cell is under the header to its left, unless what is below it says enough by itself.
        above = upper or (
            above if lower and (role(lower) in (None, "other") or is_name_header(lower)) else ""
        )
        spans = not upper and end_role(above) and end_role(f"{above} {lower}") and not is_name_header(lower)
        texts.append(lower if spans else " ".join(dict.fromkeys(filter(None, (above, lower)))))
    for column, upper in enumerate(uppers):  # "Source" above "(text)" is still the source
        end = end_role(upper)
        lost_name = is_name_header(upper) and not is_name_header(texts[column])
        if lost_name or (end and end[0] not in map(role, texts)):
            texts[column] = upper
    return texts
