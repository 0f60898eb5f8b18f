"""Arrays for kernels."""

from .dice cimport below

import numpy as np

cdef object EMPTY = np.empty, ZEROS = np.zeros
cdef object INT32 = np.dtype(np.int32), UINT64 = np.dtype(np.uint64)


cdef i32[::1] ints(Py_ssize_t count):
    """Not initialised. The system backs only the pages that get used, so a loose count is cheap."""
    return EMPTY(count + 1, INT32)


cdef i32[:, ::1] int_rows(Py_ssize_t rows, Py_ssize_t count):
    """Several such arrays at once. An allocation takes a microsecond, which the quick phases notice."""
    return EMPTY((rows, count + 1), INT32)


cdef i32[::1] zeros(Py_ssize_t count):
    return ZEROS(count + 1, INT32)


cdef i32[::1] filled(Py_ssize_t count, i32 value):
    cdef i32[::1] values = ints(count)
    values[:] = value
    return values


cdef i32[::1] shuffled(i32 count, u64* dice):
    """0 to count - 1, in random order."""
    cdef i32[::1] values = ints(count)
    cdef i32 k, other
    for k in range(count):
        other, values[k] = below(dice, k + 1), k
        values[k], values[other] = values[other], k
    return values


cdef u64[::1] words(Py_ssize_t count):
    return ZEROS(count + 1, UINT64)


cdef object copied(const i32[::1] values, Py_ssize_t count):
    """The first values, as a NumPy array of their own."""
    return np.array(values[:count])
