"""Yes, no and protection, as people type them."""

import re
import unicodedata

from ringfast.model.circuits import Protection
from ringfast.traffic.rows import UNSTATED

SOMEHOW = -2  # the cell says "protected", but not how

_SPELLINGS: dict[int, str] = {
    Protection.UPSR: r"(1\+1)?(upsr|snc(p|[ins])?|path(protect(ed|ion))?|dedicated)(1\+1)?"
    r"|1\+1(aps|msp|protect(ed|ion))?",
    Protection.BLSR: r"(2f(ib(re|er))?|twofib(re|er))?(blsr|(ms)?spr(ing)?|shared(ring)?)(2f?)?",
    Protection.NONE: r"none|no?|non|nil|un(p|prot(ected)?)?|no(t|n)?protect(ed|ion)|np|false|0|0[+:]1|1[+:]0"
    r"|nein|kein(er?)?|ungeschützt",
    SOMEHOW: "y(es)?|true|1|x|p|prot(ected)?|ja|oui",
    UNSTATED: "|nan?|default",
}
_PATTERNS = {code: re.compile(pattern) for code, pattern in _SPELLINGS.items()}
_LONGEST_NAME = 40
_YES = re.compile("y(es)?|t(rue)?|1|x|ok|allowed|ja?|oui|s[ií]|sim|tak|да|wahr|vrai|[✓✔☑]")
_NO = re.compile(
    "no?|f(alse)?|0|[-\u2013]|none?|n/a|nan|null|not allowed|nein|n[ãa]o|nie|нет|falsch|faux|[✗✘☐]"
)


def yes_or_no(text: str) -> bool | None:
    return True if _YES.fullmatch(text.casefold()) else False if _NO.fullmatch(text.casefold()) else None


def protection_named(text: str) -> int | None:
    """The Protection that the text spells, UNSTATED or SOMEHOW. None if it spells none of them."""
    if len(text) > _LONGEST_NAME or text.startswith("="):
        return None
    text = unicodedata.normalize("NFKC", text)
    whole, *parts = (
        re.sub(r"[^\w+:]|_", "", part) for part in (text.casefold(), *text.casefold().split("/"))
    )
    codes = {_code(part) for part in parts}  # as in "UPSR/SNCP"
    found = _code(whole)
    return codes.pop() if found is None and len(codes) == 1 else found


def _code(bare: str) -> int | None:
    return next((code for code, pattern in _PATTERNS.items() if pattern.fullmatch(bare)), None)
