# Counting sort, the one way in which kernels order things.

from .types cimport i32


cdef inline void group_by(
    const i32* key, const i32* items, i32 count, i32 keys, i32* first, i32* grouped
) noexcept nogil:
    """Stably group items (NULL: 0 to count - 1) by key[item]. Group k is grouped[first[k]:first[k + 1]].

    first must have room for keys + 2 numbers.
    """
    cdef i32 k, item
    for k in range(keys + 2):
        first[k] = 0
    for k in range(count):
        first[key[items[k] if items else k] + 2] += 1
    for k in range(keys):
        first[k + 2] += first[k + 1]
    for k in range(count):
        item = items[k] if items else k
        grouped[first[key[item] + 1]] = item
        first[key[item] + 1] += 1
