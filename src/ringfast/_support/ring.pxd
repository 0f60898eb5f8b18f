# Arithmetic on a ring of nodes numbered clockwise.

from .types cimport i32


cdef inline i32 span(i32 origin, i32 termination, i32 nodes) noexcept nogil:
    """The links from origin clockwise to termination."""
    return termination - origin + (nodes if termination < origin else 0)


cdef inline bint passes_over(i32 origin, i32 termination, i32 node) noexcept nogil:
    """Whether the node lies strictly inside the arc. Free of branches, which would mispredict."""
    return (origin < node) + (node < termination) + (termination < origin) == 2
