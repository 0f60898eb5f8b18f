# Kernels get their memory from NumPy, so that running out is a MemoryError and nothing leaks.
# Each array has one spare element: &array[0] is always valid, and a loop may write ahead of its count.

from .types cimport i32, u64

cdef i32[::1] ints(Py_ssize_t count)
cdef i32[:, ::1] int_rows(Py_ssize_t rows, Py_ssize_t count)
cdef i32[::1] zeros(Py_ssize_t count)
cdef i32[::1] filled(Py_ssize_t count, i32 value)
cdef i32[::1] shuffled(i32 count, u64* dice)
cdef u64[::1] words(Py_ssize_t count)
cdef object copied(const i32[::1] values, Py_ssize_t count)
