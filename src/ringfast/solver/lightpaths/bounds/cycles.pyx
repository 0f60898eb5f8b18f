"""The columns for fixed directions with splitting: cycles and descending tight paths, each worth 1.

The rows are the edges, then one for each node, with |surplus| *tokens* for the paths that start or end
there. A place is a node. The first n views hold the paths into each node, from the top of the ring down.
The next n hold the cycles, by their lowest node.
"""

cimport cython

from ringfast.solver.lightpaths.packing.pricing cimport HOME, Paths, Step, add_ending, step_to
from ringfast._support.types cimport i32, i64

from .ball cimport AHEAD, FAR, Ball, fetch_edges
from .graph cimport Edge, Graph


@cython.final
cdef class CyclesAndPaths(Paths):
    cdef Graph graph
    cdef const i32[::1] surplus
    cdef Ball out, back
    cdef bint crowded  # some view of this part was, so the next are likely to be
    cdef i32 root  # of the cycles in view, or HOME
    cdef i32 sink  # of the paths in view: the labels are from every origin above it

    def __init__(self, Graph graph not None, const i32[::1] surplus not None):
        self.graph, self.surplus, self.price = graph, surplus, graph.price
        self.places, self.scale, self.most_visits = graph.nodes, graph.scale, 1
        self.widest = graph.entering.widest + 1
        self.out, self.back = Ball(graph, graph.leaving), Ball(graph, graph.entering)
        self.allow_endings(graph.edges)

    cdef void look(self, i32 view, i64 dearest, bint every_column, bint first) noexcept nogil:
        cdef i32 heaviest = <i32>(self.scale + dearest)
        self.ending_count, self.crowded = 0, self.crowded and not first
        if view < self.places:
            self.look_at_paths(self.places - 1 - view, heaviest, first)
        else:
            self.look_at_cycles(view - self.places, heaviest, every_column)
        self.work += self.out.work + self.back.work
        self.out.work = self.back.work = 0

    cdef void look_at_paths(self, i32 sink, i32 heaviest, bint first) noexcept nogil:
        """Each origin joins the search as the sinks pass below it, and mends the labels that it beats."""
        cdef i32 tokens = self.graph.edges, origin, k
        if first or self.root != HOME:
            self.out.clear()
            self.root, self.sink = HOME, self.places - 1
        if self.surplus[sink] <= 0:
            return
        for origin in range(self.sink, sink, -1):
            if self.surplus[origin] < 0 and self.price[tokens + origin] <= heaviest:
                self.out.seed(origin, self.price[tokens + origin])
        self.sink = sink
        self.out.spread(0, heaviest - self.graph.cheapest)
        cdef const Edge* edges = self.graph.entering.edges
        cdef i32 rest
        for k in range(self.graph.entering.first[sink], self.graph.entering.first[sink + 1]):
            rest = self.out.distance[edges[k].node] + self.price[tokens + sink]
            if rest + edges[k].price <= heaviest:
                add_ending(self, step_to(edges[k].node, edges[k].row, -self.scale, rest))

    cdef void look_at_cycles(self, i32 root, i32 heaviest, bint every_column) noexcept nogil:
        """Search out to half the weight, and back for the rest, and join the two by an edge.

        Once prices are near a proof the two balls hardly meet, so each holds about the square root of the
        nodes. But only the lightest way back is followed. So to list every column, or to choose among a crowd
        of them, the search goes out all the way.
        """
        self.root = root
        self.crowded = self.crowded or every_column or not self.meet(heaviest // 2, heaviest)
        if self.crowded:
            self.meet(heaviest, heaviest)

    cdef bint meet(self, i32 radius, i32 heaviest) noexcept nogil:
        """List the endings, unless there is a crowd of them. Return whether that is done."""
        cdef i32 k
        self.ending_count = 0
        self.back.search_from(self.root, heaviest - radius - 1)
        self.out.search_from(self.root, radius)
        self.close_at_root(heaviest)
        for k in range(self.out.count if self.back.count > 1 else 0):
            fetch_edges(self.graph.leaving, self.out.reached[min(k + AHEAD, self.out.count - 1)])
            self.cross_from(self.out.reached[k], heaviest)
            if self.ending_count > self.places:
                return False
        return True

    cdef inline void close_at_root(self, i32 heaviest) noexcept nogil:
        cdef const Edge* edges = self.graph.entering.edges
        cdef i32 k, rest
        for k in range(self.graph.entering.first[self.root], self.graph.entering.first[self.root + 1]):
            rest = self.out.distance[edges[k].node]
            if rest + edges[k].price <= heaviest:
                add_ending(self, step_to(edges[k].node, edges[k].row, -self.scale, rest))

    cdef inline void cross_from(self, i32 node, i32 heaviest) noexcept nogil:
        """A light cycle leaves the outward ball for the last time by an edge into the backward one."""
        cdef const Edge* edges = self.graph.leaving.edges
        cdef const i32* back = &self.back.distance[0]
        cdef i32 begin = self.graph.leaving.first[node], end = self.graph.leaving.first[node + 1]
        cdef i32 k = begin, here = self.out.distance[node], spare = heaviest - here, head
        while k < end and edges[k].price <= spare - self.graph.cheapest:
            head = edges[k].node
            if edges[k].price + back[head] <= spare and self.out.distance[head] == FAR:
                add_ending(self, step_to(node, edges[k].row, -self.scale, here + back[head]))
            k += 1
        self.work += k - begin + 8

    cdef i32 unfold(self, Step* ending, i32* rows) noexcept nogil:
        cdef i32 size = 0, node, k
        if self.root == HOME:
            rows[0], ending.rest = self.graph.edges + self.sink, self.out.distance[ending.place]
            return 1
        node = self.graph.head[ending.row]
        while node != self.root:
            rows[size] = self.back.via[node]
            node, size = self.graph.head[rows[size]], size + 1
        for k in range(size // 2):
            rows[k], rows[size - 1 - k] = rows[size - 1 - k], rows[k]
        ending.rest = self.out.distance[ending.place]
        if ending.place == self.root:
            ending.place = HOME
        return size

    cdef i32 steps_from(self, i32 place, i32 row, i64 spare, Step* steps) noexcept nogil:
        cdef const Edge* edges = self.graph.entering.edges
        cdef const i32* distance = &self.out.distance[0]
        cdef i32 begin = self.graph.entering.first[place], end = self.graph.entering.first[place + 1]
        cdef i32 count = 0, k = begin, token = self.graph.edges + place, tail, root = self.root
        if root == HOME and place > self.sink and self.surplus[place] < 0 and self.price[token] <= spare:
            steps[0], count = step_to(HOME, token, 0, 0), 1
        while k < end and edges[k].price <= spare:
            tail = edges[k].node
            if edges[k].price + distance[tail] <= spare:
                steps[count] = step_to(HOME if tail == root else tail, edges[k].row, 0, distance[tail])
                count += 1
            k += 1
        self.work += k - begin + 8
        return count
