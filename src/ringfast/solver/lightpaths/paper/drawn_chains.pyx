"""Phases 2 to 4.3 with every free choice made by lot, so that any run that the paper allows can happen.

Each phase keeps an urn of the places where a chain may yet start. It draws one, takes a random chain from
there, and drops the place once it has none. Taking arcs never makes a new chain, so the place stays dropped.
"""

cimport cython

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast.solver.lightpaths.trails.pool cimport ArcPool, Trails, find_edge, first_from
from ringfast._support.containers cimport Arena
from ringfast._support.dice cimport below, scramble
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64, u64

from .short_chains import take_closed_triples, take_tight_pairs


cdef enum:
    NONE = -1
    NEVER = 1 << 30  # the measure where there is no chain
    # A draw of Phase 2 or 4 looks at so many edges of a node at most, or a hub would take quadratic time.
    # The ordered kernel then takes any chain that was overlooked, since the guarantee needs none to be left.
    WIDEST_LOOK = 512
    NODE_STEPS = 8  # the meter's charge for a node reached; an edge looked at costs 2
    EDGE_STEPS = 2


def draw_closed_triples(Trails trails not None, u64 seed):
    """Phase 2."""
    TripleLottery(trails, seed).run(with_red=False)
    take_closed_triples(trails)


def draw_tight_singles(Trails trails not None, u64 seed):
    """Phase 3."""
    ShortLottery(trails, seed).run(with_red=False)


def draw_tight_pairs(Trails trails not None, u64 seed):
    """Phase 4."""
    PairLottery(trails, seed).run(with_red=True)
    take_tight_pairs(trails)


def draw_valid_closed(Trails trails not None, Meter meter not None, u64 seed):
    """Phase 4.1. Like the next two, it returns whether the meter let it finish."""
    return not meter.spend(trails.pool.edges) and ClosedLottery(trails, seed, by_blue=False).run(meter)


def draw_tight_valid(Trails trails not None, Meter meter not None, u64 seed):
    """Phase 4.2. The paper prefers no tight chain to another."""
    return not meter.spend(trails.pool.nodes) and TightLottery(trails, seed).run(meter)


def draw_least_blue(Trails trails not None, Meter meter not None, u64 seed):
    """Phase 4.3."""
    return not meter.spend(trails.pool.edges) and ClosedLottery(trails, seed, by_blue=True).run(meter)


cdef class Lottery:
    cdef Trails trails
    cdef ArcPool pool
    cdef Arena arena
    cdef u64 dice
    cdef i32* urn  # edges or nodes
    cdef i32 size, drawn  # drawn is a place in the urn

    def __init__(self, Trails trails, u64 seed):
        self.trails, self.pool, self.arena, self.dice = trails, trails.pool, Arena(), scramble(seed)
        self.urn = self.arena.ints(max(self.pool.edges, self.pool.nodes))

    cdef inline void put(self, i32 place) noexcept nogil:
        self.urn[self.size] = place
        self.size += 1

    cdef inline i32 draw(self) noexcept nogil:
        self.drawn = below(&self.dice, self.size)
        return self.urn[self.drawn]

    cdef inline void drop_drawn(self) noexcept nogil:
        self.size -= 1
        self.urn[self.drawn] = self.urn[self.size]

    cdef inline bint is_blue(self, i32 edge) noexcept nogil:
        return self.pool.termination[edge] < self.pool.origin[edge]

    cdef bint take(self, const i32* edges, i32 length) noexcept nogil:
        """Take a closed or tight chain, if it is one. A random number of copies keeps the draws few."""
        cdef i32 most = self.trails.most_copies(edges, length)
        if most > 0:
            self.trails.add(edges, length, 1 + below(&self.dice, most))
        return most > 0


# Phases 2 to 4.

cdef class ShortLottery(Lottery):
    """Draws a chain's first edge. Here that is the whole chain."""

    def run(self, bint with_red):
        cdef i32 edge
        with nogil:
            for edge in range(self.pool.edges):
                if with_red or self.is_blue(edge):
                    self.put(edge)
            while self.size:
                edge = self.draw()
                if not (self.trails.left[edge] and self.take_from(edge)):
                    self.drop_drawn()

    cdef bint take_from(self, i32 edge) noexcept nogil:
        return self.take(&edge, 1)

    cdef bint take_with(self, i32 edge, i32 second) noexcept nogil:
        return False

    cdef bint try_second_edges(self, i32 edge) noexcept nogil:
        """Those of the other colour that end below the first edge's origin, from a random one on."""
        cdef i32 middle = self.pool.termination[edge], count, start, k, second
        cdef i32 begin = self.pool.first_red[middle] if self.is_blue(edge) else self.pool.first[middle]
        cdef i32 end = self.pool.first[middle + 1] if self.is_blue(edge) else self.pool.first_red[middle]
        count = first_from(self.pool, begin, end, self.pool.origin[edge]) - begin
        start = below(&self.dice, count)
        for k in range(min(count, WIDEST_LOOK)):
            second = begin + start + k - (count if start + k >= count else 0)
            if self.trails.left[second] and self.take_with(edge, second):
                return True
        return False


@cython.final
cdef class TripleLottery(ShortLottery):
    cdef bint take_from(self, i32 edge) noexcept nogil:
        return self.try_second_edges(edge)

    cdef bint take_with(self, i32 edge, i32 second) noexcept nogil:
        cdef i32 third = find_edge(self.pool, self.pool.termination[second], self.pool.origin[edge])
        cdef i32[3] chain = [edge, second, third]
        return third != NONE and self.take(chain, 3)


@cython.final
cdef class PairLottery(ShortLottery):
    cdef bint take_from(self, i32 edge) noexcept nogil:
        return self.trails.surplus[self.pool.origin[edge]] < 0 and self.try_second_edges(edge)

    cdef bint take_with(self, i32 edge, i32 second) noexcept nogil:
        cdef i32[2] chain = [edge, second]
        return self.take(chain, 2)


# Phases 4.1 and 4.3.

cdef struct Label:  # of a node, in a search for least paths
    i32 measure
    i32 edge  # the last of a least path, drawn from
    i32 rivals  # so many


cdef struct NodeList:
    i32* nodes
    i32 count


cdef inline void push(NodeList* listed, i32 node) noexcept nogil:
    listed.nodes[listed.count] = node
    listed.count += 1


@cython.final
cdef class ClosedLottery(Lottery):
    """Draws a blue edge, and closes it by a least path: of fewest red arcs alone, or of fewest blue ones.

    An edge waits at the *level* of its last such path, which can only rise, and the urn holds one level.
    """

    cdef bint by_blue
    cdef Label* labels
    cdef NodeList reached, layer, next_layer
    cdef i32* chain
    cdef i32* waiting  # for each level, a stack of edges
    cdef i32* under
    cdef i64 steps  # of the last search

    def __init__(self, Trails trails, u64 seed, bint by_blue):
        Lottery.__init__(self, trails, seed)
        cdef i32 nodes = self.pool.nodes, node
        self.by_blue, self.labels = by_blue, <Label*>self.arena.take(nodes, sizeof(Label))
        self.reached.nodes, self.layer.nodes = self.arena.ints(nodes), self.arena.ints(nodes)
        self.next_layer.nodes, self.chain = self.arena.ints(nodes), self.arena.ints(2 * nodes)
        self.waiting, self.under = self.arena.filled(nodes, NONE), self.arena.ints(self.pool.edges)
        for node in range(nodes):
            self.labels[node].measure = NEVER

    def run(self, Meter meter):
        cdef i32 edge, level
        cdef bint stopped = False
        with nogil:
            for edge in range(self.pool.edges):
                if self.is_blue(edge):
                    self.wait(edge, 0)
            for level in range(self.pool.nodes):
                while self.waiting[level] != NONE:
                    self.put(self.waiting[level])
                    self.waiting[level] = self.under[self.waiting[level]]
                while self.size and not stopped:
                    self.settle(self.draw(), level)
                    stopped = charge(meter, self.steps)
        return not stopped

    cdef inline void wait(self, i32 edge, i32 level) noexcept nogil:
        self.under[edge], self.waiting[level] = self.waiting[level], edge

    cdef void settle(self, i32 edge, i32 level) noexcept nogil:
        """Take a chain through the drawn edge, or move the edge to its true level."""
        cdef i32 measure = NEVER, k
        self.steps = 1
        if self.trails.left[edge]:
            measure = self.search(self.pool.termination[edge], self.pool.origin[edge])
        if measure == level:
            self.take_closed(edge)
        else:
            self.drop_drawn()
            if measure != NEVER:
                self.wait(edge, measure)
        for k in range(self.reached.count):
            self.labels[self.reached.nodes[k]].measure = NEVER
        self.reached.count = 0

    cdef i32 search(self, i32 source, i32 target) noexcept nogil:
        """The least measure of a path. Each least path has some chance to be the one in the labels."""
        cdef i32 measure = 0, k
        self.layer.count = self.next_layer.count = 0
        self.reach(source, NONE, 0, &self.layer)
        # Free red arcs may still lead to the target from within its own layer.
        while self.layer.count and self.labels[target].measure > measure - self.by_blue:
            k = 0
            while k < self.layer.count:
                if self.labels[self.layer.nodes[k]].measure == measure:
                    self.spread(self.layer.nodes[k], measure, target)
                k += 1
            self.layer, self.next_layer = self.next_layer, self.layer
            self.next_layer.count, measure = 0, measure + 1
        return self.labels[target].measure

    cdef inline void spread(self, i32 node, i32 measure, i32 target) noexcept nogil:
        cdef i32 edge, far, begin = self.pool.first[node] if self.by_blue else self.pool.first_red[node]
        self.steps += NODE_STEPS + EDGE_STEPS * (self.pool.first[node + 1] - begin)
        for edge in range(begin, self.pool.first[node + 1]):
            far = self.pool.termination[edge]
            if not self.trails.left[edge]:
                continue
            if self.by_blue and far > node:
                self.reach(far, edge, measure, &self.layer)
            elif self.by_blue or far <= target:
                self.reach(far, edge, measure + 1, &self.next_layer)

    cdef inline void reach(self, i32 node, i32 edge, i32 measure, NodeList* layer) noexcept nogil:
        cdef Label* label = &self.labels[node]
        if label.measure == NEVER:
            push(&self.reached, node)
        if measure < label.measure:
            label[0] = Label(measure=measure, edge=edge, rivals=1)
            push(layer, node)
        elif measure == label.measure:
            label.rivals += 1
            if not below(&self.dice, label.rivals):
                label.edge = edge

    cdef void take_closed(self, i32 edge) noexcept nogil:
        """Rounding may start at any node. So the chain is listed twice over, and any one round is taken."""
        cdef i32 middle = self.pool.nodes, length = 0, k
        while edge != NONE:
            length += 1
            self.chain[middle - length] = edge
            edge = self.labels[self.pool.origin[edge]].edge
        for k in range(length):
            self.chain[middle + k] = self.chain[middle - length + k]
        self.take(&self.chain[middle - below(&self.dice, length)], length)


# Phase 4.2.

cdef struct Visit:  # to a node, in a depth-first search
    i32 node
    i32 start  # its edges are tried from this one on, and round
    i32 tried


@cython.final
cdef class TightLottery(Lottery):
    """Draws a node of negative surplus, and wanders from it for less than a lap."""

    cdef Visit* visits
    cdef i32* chain
    cdef i32* is_seen
    cdef NodeList seen
    cdef i64 steps  # of the last search

    def __init__(self, Trails trails, u64 seed):
        Lottery.__init__(self, trails, seed)
        cdef i32 nodes = self.pool.nodes
        self.visits, self.chain = <Visit*>self.arena.take(nodes, sizeof(Visit)), self.arena.ints(nodes)
        self.is_seen, self.seen.nodes = self.arena.filled(nodes, False), self.arena.ints(nodes)

    def run(self, Meter meter):
        cdef i32 root, k
        cdef bint stopped = False
        with nogil:
            for root in range(self.pool.nodes):
                self.put(root)
            while self.size and not stopped:
                root, self.steps, self.seen.count = self.draw(), 1, 0
                if not (self.trails.surplus[root] < 0 and self.wander(root)):
                    self.drop_drawn()
                for k in range(self.seen.count):
                    self.is_seen[self.seen.nodes[k]] = False
                stopped = charge(meter, self.steps)
        return not stopped

    cdef bint wander(self, i32 root) noexcept nogil:
        """At a positive surplus, a coin says whether to end the chain there or to look further first."""
        cdef i32 depth = 0, edge
        self.visit(0, root)
        while depth >= 0:
            edge = self.next_edge(&self.visits[depth], root)
            if edge != NONE:
                self.chain[depth] = edge
                depth += 1
                self.visit(depth, self.pool.termination[edge])
            if self.trails.surplus[self.visits[depth].node] > 0 and (edge == NONE or below(&self.dice, 2)):
                return self.take(self.chain, depth)
            depth -= edge == NONE
        return False

    cdef inline void visit(self, i32 depth, i32 node) noexcept nogil:
        cdef i32 degree = self.pool.first[node + 1] - self.pool.first[node]
        self.visits[depth] = Visit(node=node, start=below(&self.dice, degree), tried=0)
        self.is_seen[node] = True
        push(&self.seen, node)
        self.steps += NODE_STEPS

    cdef inline i32 next_edge(self, Visit* visit, i32 root) noexcept nogil:
        cdef i32 first = self.pool.first[visit.node], degree = self.pool.first[visit.node + 1] - first
        cdef i32 nodes = self.pool.nodes, edge, far
        while visit.tried < degree:
            edge = first + (visit.start + visit.tried) % degree
            far, visit.tried = self.pool.termination[edge], visit.tried + 1
            self.steps += EDGE_STEPS
            if self.trails.left[edge] and not self.is_seen[far]:
                if span(root, far, nodes) > span(root, visit.node, nodes):
                    return edge
        return NONE
