"""The columns for free direction: clockwise trails, each of whose chords may run either way.

The rows are the chords, then a *token* for each node of odd degree. Some trail must end there, and the
one that takes the token gets a bonus. A column is worth its arcs and bonuses, less its cost: one for each
pass over its root, and one if it is open.

View r holds the trails from node r. A trail may not turn straight back on a chord, or half a chord each
way round would be a closed chain. So each node keeps its two best labels, by different chords.

Layer j of the labels is for trails with at most j passes, and the last layer for those with any number.
A place is a node in a layer, or one of two more at which an open trail takes or leaves its ends' tokens.
"""

cimport cython
from libc.string cimport memcpy

from ringfast.solver.lightpaths.packing.pricing cimport HOME, NO_ROW, Paths, Step, add_ending, step_to
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64

from .graph cimport Edge, Graph

import numpy as np

cdef i64 FAR = <i64>1 << 60

cdef enum:
    ANY_PASSES = 2  # the last layer
    TWO_LAP_VIEWS = 4  # one in so many, while the labels do not settle
    MOST_SWEEPS = 12  # near a proof, the labels settle in three or four
    MOST_VISITS = 3  # labels are of walks, so the LP must be able to take those too


cdef struct Labels:
    i64 best
    i64 second  # by any other chord
    i32 row  # the best one's last chord


@cython.final
cdef class Walks(Paths):
    cdef Graph graph
    cdef const i32[::1] token  # each node's row, or NO_ROW
    cdef bint split
    cdef i64 bonus
    cdef i32 nodes, root_token, end_token  # the two further places
    cdef i32 root, end  # of the trail in hand
    cdef Labels* labels  # for each place

    def __init__(self, Graph graph not None, const i32[::1] token not None, bint split, i32 bonus):
        self.graph, self.nodes, self.price = graph, graph.nodes, graph.price
        self.token, self.split, self.bonus = token, split, <i64>bonus * graph.scale
        self.root_token = (ANY_PASSES + 1) * self.nodes
        self.end_token, self.places = self.root_token + 1, self.root_token + 2
        self.scale, self.most_visits, self.widest = graph.scale, MOST_VISITS, graph.entering.widest + 2
        self.labels = <Labels*>self.arena.take(self.places, sizeof(Labels))
        self.allow_endings(graph.edges)

    cdef void look(self, i32 view, i64 dearest, bint every_column, bint first) noexcept nogil:
        cdef i32 node, layer = 0
        self.root, self.ending_count = view, 0
        if self.graph.leaving.first[view] == self.graph.leaving.first[view + 1]:
            return  # as most are, late in a dive
        for node in range(self.nodes):
            self.labels[node] = Labels(best=FAR, second=FAR, row=NO_ROW)
        self.labels[view].best = 0
        self.sweep(0)
        if self.split and self.settle():
            layer = ANY_PASSES
        elif self.split:
            # Some cycle is worth more than a whole ADM, and walks would circle it for ever. Long walks then
            # crowd out the valid chains that the LP lacks most, so only a few views take two laps.
            layer, self.unsettled = view % TWO_LAP_VIEWS == 0, True
        for node in range(self.nodes):
            self.end_at(node, layer, dearest)

    cdef bint settle(self) noexcept nogil:
        """Label the further layers, and return whether the last has stopped falling."""
        cdef i32 layer
        cdef bint fell = True
        for layer in range(1, MOST_SWEEPS):
            if layer <= ANY_PASSES:
                memcpy(self.layer(layer), self.layer(layer - 1), self.nodes * sizeof(Labels))
            fell = fell and self.sweep(min(layer, ANY_PASSES))
        return not fell

    cdef inline Labels* layer(self, i32 layer) noexcept nogil:
        return &self.labels[layer * self.nodes]

    cdef bint sweep(self, i32 layer) noexcept nogil:
        """Go once round the ring from the root, and return whether any label fell.

        An arc that passes over the root starts further round, so it meets the labels of the sweep before.
        """
        cdef const Edge* edges = self.graph.entering.edges
        cdef Labels* labels = self.layer(layer)
        cdef i32 nodes = self.nodes, node = self.root, along, k
        cdef bint fell = False, passes
        cdef Labels new
        cdef i64 cost
        for along in range(1, nodes):
            node, new = node + 1 if node + 1 < nodes else 0, Labels(best=FAR, second=FAR, row=NO_ROW)
            for k in range(self.graph.entering.first[node], self.graph.entering.first[node + 1]):
                passes = span(edges[k].node, node, nodes) > along
                if passes and not layer:
                    break
                cost = rest_before(labels, &edges[k]) + edges[k].price - (0 if passes else self.scale)
                new.row = edges[k].row if cost < new.best else new.row
                new.second, new.best = min(new.second, max(new.best, cost)), min(new.best, cost)
            new.best, new.second = reached(new.best), reached(new.second)
            fell |= (new.best < labels[node].best) | (new.second < labels[node].second)
            labels[node] = new
        self.work += self.graph.edges * (3 if layer else 2) // 5 + 4 * nodes
        return fell

    cdef inline i64 token_cost(self, i32 node) noexcept nogil:
        """What the better of taking and leaving its token adds to a trail that ends at the node."""
        return 0 if self.token[node] == NO_ROW else min(0, self.price[self.token[node]] - self.bonus)

    cdef inline i64 tokens_cost(self, i32 end) noexcept nogil:
        return 0 if end == self.root else self.token_cost(end) + self.token_cost(self.root)

    cdef inline void end_at(self, i32 node, i32 layer, i64 dearest) noexcept nogil:
        """List the endings whose last arc leads to this node. A cycle is found from its lowest node."""
        cdef bint closed = node == self.root
        cdef i64 toll = 0 if closed else self.scale
        if not closed and self.layer(layer)[node].best + toll + self.tokens_cost(node) > dearest:
            return
        cdef Step* endings = &self.endings[self.ending_count]
        cdef Step step
        cdef i32 k
        self.end = node
        for k in range(self.arcs_into(node, layer, NO_ROW, dearest - toll, endings)):
            step = endings[k]
            if not closed or step.place % self.nodes > node:
                add_ending(self, step_to(step.place, step.row, step.toll + toll, step.rest))

    cdef i32 unfold(self, Step* ending, i32* rows) noexcept nogil:
        cdef i32 tail = self.root if ending.place == self.root_token else ending.place % self.nodes
        self.end = self.graph.head[ending.row]
        if self.end == tail:
            self.end = self.graph.head[ending.row + self.graph.edges // 2]
        return 0

    cdef i32 steps_from(self, i32 place, i32 row, i64 spare, Step* steps) noexcept nogil:
        if place == self.root_token:
            return self.token_steps(self.root, self.end_token, self.token_cost(self.end), spare, steps)
        if place == self.end_token:
            return self.token_steps(self.end, HOME, 0, spare, steps)
        return self.arcs_into(place % self.nodes, place // self.nodes, row, spare, steps)

    cdef inline i32 token_steps(self, i32 node, i32 onward, i64 rest, i64 spare, Step* steps) noexcept nogil:
        cdef i32 count = 0, token = self.token[node]
        if token != NO_ROW and self.price[token] - self.bonus + rest <= spare:
            steps[0], count = step_to(onward, token, -self.bonus, rest), 1
        if rest <= spare:
            steps[count], count = step_to(onward, NO_ROW, 0, rest), count + 1
        return count

    cdef i32 arcs_into(self, i32 node, i32 layer, i32 not_row, i64 spare, Step* steps) noexcept nogil:
        """List the steps back from a node that fit the spare, on a trail to self.end."""
        cdef const Edge* edges = self.graph.entering.edges
        cdef i32 along = span(self.root, node, self.nodes) or self.nodes, count = 0, k, before, place
        cdef i32 home = HOME if self.end == self.root else self.root_token
        cdef i64 tokens = self.tokens_cost(self.end), toll, rest
        for k in range(self.graph.entering.first[node], self.graph.entering.first[node + 1]):
            toll, before = -self.scale, layer
            if span(edges[k].node, node, self.nodes) > along:
                toll, before = 0, layer - (layer < ANY_PASSES)
            if before < 0:
                break
            rest = rest_before(self.layer(before), &edges[k]) + tokens
            if edges[k].price + toll + rest <= spare and edges[k].row != not_row:
                place = home if edges[k].node == self.root else before * self.nodes + edges[k].node
                steps[count], count = step_to(place, edges[k].row, toll, rest), count + 1
            self.work += 2
        self.work += 8
        return count


cdef inline i64 rest_before(const Labels* labels, const Edge* edge) noexcept nogil:
    return labels[edge.node].second if labels[edge.node].row == edge.row else labels[edge.node].best


cdef inline i64 reached(i64 cost) noexcept nogil:
    return cost if cost < FAR // 2 else FAR


def oriented(i32 nodes, const i32[:, ::1] chords, const i32[::1] steps, const i32[::1] first):
    """The arcs of trails that are given as chords in order. Each trail runs its shorter way round."""
    listed = np.empty((steps.shape[0], 2), np.int32)
    cdef i32[:, ::1] arcs = listed
    cdef i32 trail, begin, end, side
    with nogil:
        for trail in range(first.shape[0] - 1):
            begin, end = first[trail], first[trail + 1]
            side = end - begin > 1 and not is_end(chords, steps[begin + 1], chords[steps[begin], 1])
            if 2 * follow(nodes, chords, steps, begin, end, side, arcs) > <i64>nodes * (end - begin):
                reverse(arcs, begin, end)
    return listed


cdef inline bint is_end(const i32[:, ::1] chords, i32 chord, i32 node) noexcept nogil:
    return chords[chord, 0] == node or chords[chord, 1] == node


cdef i64 follow(
    i32 nodes, const i32[:, ::1] chords, const i32[::1] steps, i32 begin, i32 end, i32 side, i32[:, ::1] arcs
) noexcept nogil:
    """Write the arcs of a trail that starts at one side of its first chord, and return its links."""
    cdef i32 here = chords[steps[begin], side], k
    cdef i64 links = 0
    for k in range(begin, end):
        arcs[k, 0], arcs[k, 1] = here, chords[steps[k], 0] + chords[steps[k], 1] - here
        links += span(here, arcs[k, 1], nodes)
        here = arcs[k, 1]
    return links


cdef void reverse(i32[:, ::1] arcs, i32 begin, i32 end) noexcept nogil:
    cdef i32* stops = &arcs[begin, 0]
    cdef i32 count = 2 * (end - begin), k
    for k in range(count // 2):
        stops[k], stops[count - 1 - k] = stops[count - 1 - k], stops[k]
