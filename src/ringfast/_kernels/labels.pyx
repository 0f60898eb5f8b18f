"""The ids of lightpaths that several rows of traffic share."""

from .types cimport i64


def join_ids(list ids not None, const i64[::1] lightpaths, const i64[::1] rows):
    """For each run of equal lightpaths, the ids of its rows joined by "+", without repeats in a row."""
    cdef list labels = [], parts
    cdef Py_ssize_t at = 0, size = rows.shape[0]
    while at < size:
        last = ids[rows[at]]
        parts = [last]
        at += 1
        while at < size and lightpaths[at] == lightpaths[at - 1]:
            if ids[rows[at]] != last:
                last = ids[rows[at]]
                parts.append(last)
            at += 1
        labels.append("+".join(parts))
    return labels
