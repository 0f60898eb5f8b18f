"""A growing set of trails. See trails.pxd for its layout."""

cimport cython
from libc.stdint cimport INT32_MAX
from libc.string cimport memcpy

from .memory cimport copied, int_rows, ints
from .ring cimport passes_over


@cython.final
cdef class Trails:
    def __init__(self, ArcPool pool not None):
        self.pool = pool
        self.left, self.surplus = ints(pool.edges), ints(pool.nodes)
        memcpy(&self.left[0], &pool.capacity[0], pool.edges * sizeof(i32))
        memcpy(&self.surplus[0], &pool.surplus[0], pool.nodes * sizeof(i32))
        cdef i32[:, ::1] lists = int_rows(3, pool.lightpaths)
        self.steps, self.first, self.copies = lists[0], lists[1], lists[2]
        self.first[0] = 0

    @property
    def adms(self):
        """What the trails cost once rounded, if no two open chains come to share an ADM."""
        return self.arcs + self.splits + self.open_trails

    def remaining(self):
        """The copies left of each edge."""
        return copied(self.left, self.pool.edges)

    def arrays(self):
        """The steps, first and copies arrays."""
        steps = copied(self.steps, self.first[self.count])
        return steps, copied(self.first, self.count + 1), copied(self.copies, self.count)

    def extend(self, const i32[::1] steps, const i32[::1] first, const i32[::1] copies):
        """Take trails given in the form of arrays(). Their edges must join up, and be left."""
        cdef Py_ssize_t k
        with nogil:
            for k in range(copies.shape[0]):
                if copies[k] and first[k] < first[k + 1]:
                    self.add(&steps[first[k]], first[k + 1] - first[k], copies[k])

    cdef void add(self, const i32* edges, i32 length, i32 copies) noexcept nogil:
        """Take any trail, open or closed."""
        cdef i32 root = self.pool.origin[edges[0]], here = root, onward, k, cuts = 0
        for k in range(length):
            onward = self.pool.termination[edges[k]]
            cuts += passes_over(here, onward, root)
            here = onward
        self.splits += <i64>cuts * copies
        add_chain(self, edges, length, copies)
        if here != root:
            add_ends(self, root, here, copies)

    cdef i32 most_copies(self, const i32* edges, i32 length) noexcept nogil:
        """How often a trail of distinct edges can be taken while it stays closed or tight."""
        cdef i32 root = self.pool.origin[edges[0]], end = self.pool.termination[edges[length - 1]], k
        cdef i32 most = INT32_MAX if root == end else min(-self.surplus[root], self.surplus[end])
        for k in range(length):
            most = min(most, self.left[edges[k]])
        return most
