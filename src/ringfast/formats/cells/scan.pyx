"""The readers' loops over text: cells of a table, decimals, JSON rows of integers, and joined ids."""

cimport cython
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.string cimport memchr, memcmp, memcpy

from ringfast._support.containers cimport ints
from ringfast._support.types cimport i32, i64, u64, u8

import numpy as np


cdef enum:
    NOT_QUOTED = -2  # in place of a cell's code; -1 signals an exception
    INTEGER_DIGITS = 9  # so many always fit 32 bits
    LONGEST_DECIMAL = 39  # characters, with leading zeros; longer texts are left to the general reader
    CELLS_PER_SPARE_SLOT = 4  # keeps the hash table under four fifths full, where probes stay short

cdef i64 DECIMAL_FULL = 100_000_000_000_000_000  # 18 digits: one more might not fit 64 bits
cdef u64 SCRAMBLE = 0x9E3779B97F4A7C15  # 2**64 over the golden ratio


cpdef enum Spelling:
    OTHER = 0
    WHOLE = 1
    POINT = 2
    COMMA = 4
    MAYBE_GROUPED = 8  # with POINT or COMMA: as in 1.234, where the mark may set off thousands


cdef inline bint is_digit(u8 byte) noexcept nogil:
    return c"0" <= byte <= c"9"


cdef inline bint ends_line(u8 byte) noexcept nogil:
    return byte == c"\n" or byte == c"\r" or byte == 0


cdef str cell_text(const u8* start, i64 size):
    cdef str text = PyUnicode_DecodeUTF8(<const char*> start, size, "replace")
    if c" " < start[0] < 128 and c" " < start[size - 1] < 128 and not memchr(start, c'"', size):
        return text
    return text.replace('""', '"').strip()


cdef inline u64 hashed(const u8* text, i64 size) noexcept nogil:
    """Eight bytes at a time, as each multiplication must wait for the last."""
    cdef u64 mixed = size, word
    cdef i64 at, whole = size - size % 8
    for at in range(0, whole, 8):
        memcpy(&word, text + at, 8)
        mixed = (mixed + word) * SCRAMBLE
        mixed ^= mixed >> 32
    word = 0
    for at in range(whole, size):
        word = word << 8 | text[at]
    mixed = (mixed + word) * SCRAMBLE
    mixed = (mixed ^ mixed >> 32) * SCRAMBLE
    return mixed >> 32


@cython.final
cdef class CellCursor:
    """A cursor over text, which ends at its first zero byte, and a hash table of the cells seen."""

    cdef const u8* text
    cdef i64 at, line
    cdef u8 separator
    cdef i32[::1] slots  # the code of a cell, or 0
    cdef i32[::1] starts, sizes  # of the cell that first had each code
    cdef list texts
    cdef u8[256] stops  # whether each byte ends a cell

    cdef inline bint is_blank(self, u8 byte) noexcept:
        return byte == c" " or (byte == c"\t" and self.separator != c"\t")

    cdef inline bint ends_cell(self, u8 byte) noexcept:
        return self.stops[byte]

    cdef inline void skip_blanks(self) noexcept:
        while self.is_blank(self.text[self.at]):
            self.at += 1

    cdef inline void step(self) noexcept:
        """Pass one character, taking CR LF as one."""
        self.line += ends_line(self.text[self.at])
        self.at += 1 + (self.text[self.at] == c"\r" and self.text[self.at + 1] == c"\n")

    cdef bint more_cells(self) noexcept:
        """Move to the row's next cell, if it has one. Between blanks, # starts a comment."""
        self.skip_blanks()
        if self.separator == c" " and self.text[self.at] == c"#":
            while not ends_line(self.text[self.at]):
                self.at += 1
        return not ends_line(self.text[self.at])

    cdef i32 cell(self) except -1:
        cdef i64 start = self.at, end = self.at
        cdef bint may_comment = self.separator == c" "
        cdef i32 code = self.quoted_cell() if self.text[start] == c'"' else NOT_QUOTED
        if code >= 0:
            return code
        while may_comment and is_digit(self.text[end]):
            end += 1
        if not (may_comment and self.text[end] == c"#"):  # "0 1# note", but not "Site#1"
            while not self.ends_cell(self.text[end]):
                end += 1
        self.at = end
        while end > start and self.is_blank(self.text[end - 1]):
            end -= 1
        return self.code(start, end)

    cdef i32 quoted_cell(self) except -1:
        """The code of the cell in quotes, or NOT_QUOTED if they enclose only the cell's start."""
        cdef i64 start = self.at + 1, end, line = self.line
        self.at = start
        while self.text[self.at] != c'"' or self.text[self.at + 1] == c'"':
            if self.text[self.at] == 0:
                raise ValueError(line)
            self.at += self.text[self.at] == c'"'
            self.step()
        end = self.at
        self.at += 1
        if self.separator != c" ":
            self.skip_blanks()
        if self.ends_cell(self.text[self.at]):
            return self.code(start, end)
        if self.line > line:
            raise ValueError(line)
        return NOT_QUOTED

    cdef i32 code(self, i64 start, i64 end) except -1:
        cdef u64 mixed, mask = self.slots.shape[0] - 1
        cdef i64 at, size = end - start
        cdef i32 code
        if not size:
            return 0
        mixed = hashed(self.text + start, size)
        while self.slots[mixed & mask]:
            code = self.slots[mixed & mask]
            at = self.starts[code]
            if self.sizes[code] == size and not memcmp(self.text + at, self.text + start, size):
                return code
            mixed += 1
        code = self.slots[mixed & mask] = len(self.texts)
        self.starts[code], self.sizes[code] = start, size
        self.texts.append(cell_text(self.text + start, size))
        return code


def split_cells(bytes text not None, u8 separator):
    """Split UTF-8 of under 2 GB into rows of cells, quoted as in CSV. A blank separates by runs.

    Returns each cell's code, each row's number of cells and line, and the stripped text of each code.
    Code 0 is the empty cell, and blank lines give no row. An open quote raises ValueError(line).
    """
    cdef i64 most_rows = 1, most_cells = 1, cells = 0, rows = 0, first, at
    cdef u8 byte
    cdef bint after_separator = False
    for byte in text:
        most_rows += ends_line(byte)
        most_cells += byte == separator or byte == c"\t" or ends_line(byte)
    codes = np.empty(most_cells, np.int32)
    widths, lines = np.empty(most_rows, np.int32), np.empty(most_rows, np.int32)
    cdef i32[::1] code = codes, width = widths, line = lines
    cdef CellCursor cursor = CellCursor()
    cursor.text, cursor.line, cursor.separator, cursor.texts = text, 1, separator, [""]
    for at in range(256):
        cursor.stops[at] = ends_line(at) or at == separator or (separator == c" " and at == c"\t")
    cursor.slots = np.zeros(1 << int(most_cells + most_cells // CELLS_PER_SPARE_SLOT).bit_length(), np.int32)
    cursor.starts, cursor.sizes = ints(most_cells), ints(most_cells)
    while True:
        first, line[rows] = cells, cursor.line
        while cursor.more_cells():
            code[cells] = cursor.cell()
            cells += 1
            after_separator = cursor.text[cursor.at] == separator
            cursor.at += after_separator
        if cells > first and after_separator and separator != c" ":
            code[cells] = 0
            cells += 1
        width[rows] = cells - first
        rows += cells > first
        if cursor.text[cursor.at] == 0:
            return codes[:cells], widths[:rows], lines[:rows], cursor.texts
        cursor.step()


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


def join_ids(list ids not None, const i64[::1] lightpaths, const i64[::1] rows):
    """For each run of equal lightpaths, the ids of its rows joined by "+", without repeats in a row."""
    cdef list labels = []
    cdef Py_ssize_t at, start = 0, size = rows.shape[0]
    for at in range(1, size + 1):
        if at < size and lightpaths[at] == lightpaths[start]:
            continue
        first = ids[rows[start]]
        if at - start == 1:
            labels.append(first)
        elif at - start == 2:
            second = ids[rows[start + 1]]
            labels.append(first if first == second else f"{first}+{second}")
        else:
            labels.append(joined(ids, rows, start, at))
        start = at
    return labels


cdef str joined(list ids, const i64[::1] rows, Py_ssize_t start, Py_ssize_t end):
    cdef list parts = [ids[rows[start]]]
    cdef Py_ssize_t at
    for at in range(start + 1, end):
        if ids[rows[at]] != ids[rows[at - 1]]:
            parts.append(ids[rows[at]])
    return "+".join(parts)
