"""The readers' loops over many texts: codes for cells, plain decimals, and JSON rows of integers."""

from cpython cimport array
from cpython.unicode cimport PyUnicode_AsUTF8AndSize

from ringfast._support.types cimport i32, i64, u8

import array

import numpy as np


cdef enum:
    INTEGER_DIGITS = 9  # so many always fit 32 bits
    LONGEST_DECIMAL = 39  # characters, with leading zeros; longer texts are left to the general reader

cdef i64 DECIMAL_FULL = 100_000_000_000_000_000  # 18 digits: one more might not fit 64 bits


cpdef enum Spelling:
    OTHER = 0
    WHOLE = 1
    POINT = 2
    COMMA = 4
    MAYBE_GROUPED = 8  # with POINT or COMMA: as in 1.234, where the mark may set off thousands


cdef inline bint is_digit(u8 byte) noexcept nogil:
    return c"0" <= byte <= c"9"


def code_cells(rows):
    """Each cell's code, each row's length, and the stripped text of each code. Code 0 is the empty cell.

    A subclass of str keeps its type, and so never shares a code with a plain text.
    """
    cdef dict known = {"": 0}
    cdef list row, texts = [""]
    cdef array.array codes = array.array("i"), lengths = array.array("i")
    cdef Py_ssize_t cells = 0, count = 0
    for row in rows:
        array.resize_smart(codes, cells + len(row))
        array.resize_smart(lengths, count + 1)
        lengths.data.as_ints[count] = len(row)
        count += 1
        for cell in row:
            code = known.get(cell if type(cell) is str else (cell,))
            codes.data.as_ints[cells] = new_code(cell, known, texts) if code is None else <int> code
            cells += 1
    return np.asarray(codes), np.asarray(lengths), texts


cdef int new_code(cell, dict known, list texts) except -1:
    text = cell.strip() if type(cell) is str else cell
    code = known.setdefault(text if type(cell) is str else (text,), len(texts))
    if code == len(texts):
        texts.append(text)
    if text is not cell:
        known[cell] = code
    return code


def number_cells(const i32[::1] codes, i64 texts):
    """Number codes below texts as they first appear. Returns their first cells, and each cell's number."""
    numbers, firsts = np.empty(codes.shape[0], np.int32), np.empty(min(texts, codes.shape[0]), np.int64)
    cdef i32[::1] number = numbers, known = np.zeros(texts, np.int32)  # one more than its number
    cdef i64[::1] first = firsts
    cdef i64 cell
    cdef i32 found = 0
    with nogil:
        for cell in range(codes.shape[0]):
            if not known[codes[cell]]:
                first[found] = cell
                found += 1
                known[codes[cell]] = found
            number[cell] = known[codes[cell]] - 1
    return firsts[:found], numbers


def plain_decimals(list texts not None):
    """Read texts such as 12, 0.5 and 2,5, of up to 18 digits: their digits, decimal places and Spelling."""
    digits, places = np.zeros(len(texts), np.int64), np.zeros(len(texts), np.int64)
    spellings = np.zeros(len(texts), np.uint8)
    cdef i64[::1] digit = digits, place = places
    cdef u8[::1] spelling = spellings
    cdef Py_ssize_t index, size
    cdef const char* text
    for index in range(len(texts)):
        if texts[index].isascii():
            text = PyUnicode_AsUTF8AndSize(texts[index], &size)
            spelling[index] = plain_decimal(text, size, &digit[index], &place[index])
    return digits, places, spellings


cdef u8 plain_decimal(const char* text, i64 size, i64* digits, i64* places) noexcept nogil:
    cdef i64 at, mark = -1, value = 0
    for at in range(size):
        if is_digit(text[at]) and value < DECIMAL_FULL:
            value = 10 * value + (text[at] - c"0")
        elif (text[at] == c"." or text[at] == c",") and mark < 0 and at + 1 < size:
            mark = at
        else:
            return OTHER
    if not 0 < size <= LONGEST_DECIMAL:
        return OTHER
    digits[0] = value
    if mark < 0:
        return WHOLE
    places[0] = size - mark - 1
    cdef bint grouped = places[0] == 3 and 1 <= mark <= 3 and text[0] != c"0"
    return (POINT if text[mark] == c"." else COMMA) + grouped * MAYBE_GROUPED


def integer_rows(bytes text not None, i64 start, int columns):
    """Read the JSON at start as rows of integers of up to 9 digits: (array, end), or None if it is not."""
    cdef const u8* data = text
    cdef i64 at = start
    cdef i64 rows = scan_rows(data, &at, columns, NULL)
    if rows <= 0:
        return None
    table = np.empty((rows, columns), np.int32)
    cdef i32[:, ::1] view = table
    scan_rows(data, &start, columns, &view[0, 0])
    return table, at


cdef i64 scan_rows(const u8* text, i64* at, int columns, i32* out) noexcept nogil:
    """Count the rows, and store them if out is given. Returns -1 at anything unexpected."""
    cdef i64 rows = 0
    cdef i32 value
    cdef int column
    while take(text, at, c"," if rows else c"["):
        for column in range(columns):
            value = take_integer(text, at) if take(text, at, c"," if column else c"[") else -1
            if value < 0:
                return -1
            if out:
                out[rows * columns + column] = value
        if not take(text, at, c"]"):
            return -1
        rows += 1
    return rows if take(text, at, c"]") else -1


cdef inline void skip_space(const u8* text, i64* at) noexcept nogil:
    while text[at[0]] in b" \t\r\n":
        at[0] += 1


cdef inline bint take(const u8* text, i64* at, u8 wanted) noexcept nogil:
    skip_space(text, at)
    cdef bint found = text[at[0]] == wanted
    at[0] += found
    return found


cdef inline i32 take_integer(const u8* text, i64* at) noexcept nogil:
    skip_space(text, at)
    cdef i64 start = at[0]
    cdef i32 value = 0
    while is_digit(text[at[0]]) and at[0] - start < INTEGER_DIGITS:
        value = 10 * value + (text[at[0]] - c"0")
        at[0] += 1
    return -1 if at[0] == start or (text[start] == c"0" and at[0] > start + 1) else value
