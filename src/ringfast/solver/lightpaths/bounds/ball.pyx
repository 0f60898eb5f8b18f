"""Shortest paths of limited length. See ball.pxd."""

cimport cython

from ringfast._support.containers cimport filled, ints, zeros

from .graph cimport Edge

cdef i64 WORK_PER_NODE = 400  # a search that takes more is going round a negative cycle


@cython.final
cdef class Ball:
    def __init__(self, Graph graph, Adjacency adjacency):
        cdef i32 nodes = graph.nodes
        self.graph, self.adjacency, self.nodes = graph, adjacency, nodes
        self.distance, self.via = filled(nodes, FAR), ints(nodes)
        self.reached, self.queue, self.is_queued = ints(nodes), ints(nodes), zeros(nodes)

    cdef void clear(self) noexcept nogil:
        cdef i32 k
        for k in range(self.count):
            self.distance[self.reached[k]] = FAR
        self.count = 0

    cdef void search_from(self, i32 root, i32 radius) noexcept nogil:
        """Afresh, and over the nodes above the root."""
        self.clear()
        self.seed(root, 0)
        self.spread(root + 1, radius)

    cdef void seed(self, i32 node, i32 distance) noexcept nogil:
        if distance < self.distance[node]:
            self.queued = self.lower(node, distance, self.queued, True)

    cdef inline i32 lower(self, i32 node, i32 distance, i32 back, bint onward) noexcept nogil:
        """Set a label. To go onward, queue its node at the back of the waiting ones. Return the new back."""
        self.reached[self.count] = self.queue[back] = node
        self.count += self.distance[node] == FAR
        self.distance[node] = distance
        if onward and not self.is_queued[node]:
            self.is_queued[node], back = True, back + 1
            fetch_edges(self.adjacency, node)
        return back if back <= self.nodes else 0

    cdef void spread(self, i32 lowest, i32 radius) noexcept nogil:
        """Go on from the seeds, over nodes from the lowest up. The edges must be sorted by price."""
        cdef const Edge* edges = self.adjacency.edges
        cdef const i32* first = &self.adjacency.first[0]
        cdef const i32* distance = &self.distance[0]
        cdef i32 front = 0, back = self.queued, node, here, there, k, end, head
        cdef i32 rim = radius - self.graph.cheapest  # no edge leads on from beyond
        cdef i64 start = self.work
        cdef bint may_circle = self.graph.cheapest < 0
        while front != back:
            node, front = self.queue[front], front + 1 if front < self.nodes else 0
            self.is_queued[node], here, k, end = False, distance[node], first[node], first[node + 1]
            if may_circle and self.work - start > WORK_PER_NODE * self.count:
                self.circled = True
                continue
            while k < end and here + edges[k].price <= radius:
                head, there = edges[k].node, here + edges[k].price
                if (head >= lowest) & (there < distance[head]):
                    self.via[head], back = edges[k].row, self.lower(head, there, back, there <= rim)
                k += 1
            self.work += k - first[node] + 12
        self.queued = 0
