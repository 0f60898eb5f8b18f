"""The columns of walks.pyx, with splits, on a ring that is too wide to sweep from every node.

Each node has a *position*, its share of a lap. Here an arc *weighs* its chord's price, less 1, plus the
share of a lap that it spans. The shares add up to a trail's laps, so a cycle's reduced cost is its weight
less 1, however many laps it takes. A minimum price keeps every weight positive, and then a short search
finds the light ones, as it does for fixed directions.

A place is a node. The first n views hold the paths into each node, from the top of the ring down. The next
n hold the cycles, by their lowest node.
"""

cimport cython

from ringfast.solver.lightpaths.packing.pricing cimport HOME, NO_ROW, Paths, Step, add_ending, step_to
from ringfast._support.types cimport i32, i64

from .ball cimport AHEAD, FAR, Ball, fetch_edges
from .graph cimport Edge, Graph

cdef i64 PATH_WORK = 300  # the most for one part, for each edge: a few times the usual
cdef i64 CYCLE_WORK = 8_000_000  # likewise in all, as wider rings have more such parts


@cython.final
cdef class ShortWalks(Paths):
    cdef Graph graph
    cdef const i32[::1] token, position
    cdef i32 bonus, most_gain  # from any one token
    cdef Ball out, back
    cdef i32 root  # of the cycles in view, or HOME
    cdef i32 sink  # of the paths in view
    cdef i64 work_before  # this part
    cdef bint diving

    def __init__(self, Graph graph not None, const i32[::1] token not None, i32 bonus, bint diving):
        self.diving = diving
        self.graph, self.token, self.position, self.price = graph, token, graph.position, graph.price
        self.places, self.scale, self.most_visits = graph.nodes, graph.scale, 1
        self.widest, self.bonus = graph.entering.widest + 1, bonus * graph.scale
        self.out, self.back = Ball(graph, graph.leaving), Ball(graph, graph.entering)
        self.allow_endings(graph.edges)

    cdef void look(self, i32 view, i64 dearest, bint every_column, bint first) noexcept nogil:
        self.ending_count = 0
        self.unsettled |= every_column  # only the lightest way back is followed
        if first:
            self.out.circled, self.back.circled, self.work_before = False, False, self.work
        if self.is_lost(view):
            self.unsettled = True
            return
        if view < self.places:
            self.look_at_paths(self.places - 1 - view, <i32>dearest, first)
        else:
            self.look_at_cycles(view - self.places, <i32>(self.scale + dearest))
        self.work += self.out.work + self.back.work
        self.unsettled |= self.out.circled | self.back.circled
        self.out.work = self.back.work = 0

    cdef inline bint is_lost(self, i32 view) noexcept nogil:
        """A dive allows weights of 0 or less, with which each view could search the whole ring."""
        cdef i64 most = PATH_WORK * self.graph.edges if view < self.places else CYCLE_WORK
        return self.diving and (self.out.circled or self.back.circled or self.work - self.work_before > most)

    cdef inline i32 gain(self, i32 node) noexcept nogil:
        """From the node's token, for a path that ends there."""
        return 0 if self.token[node] == NO_ROW else max(0, self.bonus - self.price[self.token[node]])

    cdef inline i32 start(self, i32 origin) noexcept nogil:
        """A path's reduced cost is this and its weight, less its sink's position and its tokens' gains."""
        return self.position[origin] + (0 if origin > self.sink else self.scale)

    cdef void look_at_paths(self, i32 sink, i32 dearest, bint first) noexcept nogil:
        """As the sinks pass below each origin, its paths cost a lap less, and mend the labels they beat."""
        cdef i32 origin, k, last = min(sink + 1, self.places - 1)
        self.root, self.sink = HOME, sink
        if first:
            self.out.clear()
            self.most_gain = 0
            for origin in range(self.places):
                self.most_gain = max(self.most_gain, self.gain(origin))
        cdef i32 radius = dearest + self.position[sink] + self.most_gain - self.graph.cheapest
        for origin in range(0 if first else last, self.places if first else last + 1):
            if self.start(origin) - self.gain(origin) <= radius:
                self.out.seed(origin, self.start(origin) - self.gain(origin))
        self.out.spread(0, radius)
        cdef const Edge* edges = self.graph.entering.edges
        cdef i32 rest
        for k in range(self.graph.entering.first[sink], self.graph.entering.first[sink + 1]):
            rest = self.out.distance[edges[k].node] - self.gain(sink)
            if rest + edges[k].price - self.position[sink] <= dearest:
                add_ending(self, self.step(edges[k].node, &edges[k], -self.position[sink], rest))

    cdef void look_at_cycles(self, i32 root, i32 heaviest) noexcept nogil:
        """Search out to half the weight, and back for the rest, and join the two by an edge.

        A chord there and back is no cycle, so that edge keeps off the root. Its neighbours are in the balls.
        """
        cdef i32 k
        self.root = root
        search_with_neighbours(self.back, root, heaviest - heaviest // 2)
        search_with_neighbours(self.out, root, heaviest // 2)
        for k in range(1, self.out.count if self.back.count > 1 else 0):
            fetch_edges(self.graph.leaving, self.out.reached[min(k + AHEAD, self.out.count - 1)])
            self.cross_from(self.out.reached[k], heaviest)

    cdef inline void cross_from(self, i32 node, i32 heaviest) noexcept nogil:
        cdef const Edge* edges = self.graph.leaving.edges
        cdef const i32* back = &self.back.distance[0]
        cdef i32 begin = self.graph.leaving.first[node], end = self.graph.leaving.first[node + 1]
        cdef i32 k = begin, here = self.out.distance[node], spare = heaviest - here, head
        while k < end and edges[k].price <= spare - self.graph.cheapest:
            head = edges[k].node
            if edges[k].price + back[head] <= spare and head != self.root:
                add_ending(self, self.step(node, &edges[k], -self.scale, here + back[head]))
            k += 1
        self.work += k - begin + 8

    cdef inline Step step(self, i32 place, const Edge* edge, i32 toll, i32 rest) noexcept nogil:
        return step_to(place, edge.row, toll + edge.price - self.price[edge.row], rest)

    cdef inline i32 other_end(self, i32 chord, i32 node) noexcept nogil:
        return self.graph.head[chord] + self.graph.head[chord + self.graph.edges // 2] - node

    cdef i32 unfold(self, Step* ending, i32* rows) noexcept nogil:
        cdef i32 size = 0, node = self.other_end(ending.row, ending.place), onward, k
        ending.rest = self.out.distance[ending.place]
        if self.root == HOME:
            rows[0], size = self.token[self.sink], self.gain(self.sink) > 0
            ending.toll -= size * self.bonus
            return size
        ending.toll += self.position[self.root] - self.position[node]
        while node != self.root and size < self.places:
            rows[size], onward = self.back.via[node], self.other_end(self.back.via[node], node)
            ending.toll -= self.scale if onward > node else 0
            node, size = onward, size + 1
        if node != self.root or rows[0] == ending.row:  # round a negative cycle, or straight back
            ending.rest = FAR
        for k in range(size // 2):
            rows[k], rows[size - 1 - k] = rows[size - 1 - k], rows[k]
        return size

    cdef i32 steps_from(self, i32 place, i32 row, i64 spare, Step* steps) noexcept nogil:
        cdef const Edge* edges = self.graph.entering.edges
        cdef i32 begin = self.graph.entering.first[place], end = self.graph.entering.first[place + 1]
        cdef i32 count = 0, k, tail, rest
        if self.root == HOME and self.start(place) - self.gain(place) <= spare:
            steps[0], count = step_to(HOME, NO_ROW, self.start(place), 0), 1
            if self.gain(place):
                steps[0] = step_to(HOME, self.token[place], self.start(place) - self.bonus, 0)
        for k in range(begin, end):
            tail, rest = edges[k].node, self.out.distance[edges[k].node]
            if edges[k].price + rest <= spare and edges[k].row != row:
                steps[count] = self.step(HOME if tail == self.root else tail, &edges[k], 0, rest)
                count += 1
        self.work += end - begin + 8
        return count


cdef void search_with_neighbours(Ball ball, i32 root, i32 radius) noexcept nogil:
    """The nodes above the root that are within the radius, or next to the root."""
    cdef const Edge* edge
    cdef i32 k
    ball.search_from(root, radius)
    for k in range(ball.adjacency.first[root], ball.adjacency.first[root + 1]):
        edge = &ball.adjacency.edges[k]
        if edge.node > root and edge.price < ball.distance[edge.node]:
            ball.via[edge.node] = edge.row
            ball.lower(edge.node, edge.price, 0, False)
