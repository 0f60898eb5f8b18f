"""The columns for free direction: clockwise trails, each of whose chords may run either way.

The rows are the chords, then the *tokens* of the nodes of odd degree. Some trail must end at each, and the
one that takes the token gets a bonus. A column is worth its arcs and bonuses, less its cost: one for each
pass over its root, and one if it is open.

View r holds the trails from node r. A trail may not turn straight back on a chord, or half a chord each
way round would be a closed chain. So each node keeps its two best labels, by different chords.

Layer j of the labels is for trails with at most j passes, and the last layer for those with any number.
A place is a node in a layer, or one of two more at which an open trail takes or leaves its ends' tokens.

One sweep labels the nodes for several neighbouring roots, each in a *lane* of a vector.
"""

cimport cython
from libc.stdint cimport INT32_MAX
from ringfast._support.dice cimport scramble
from libc.string cimport memcpy

from ringfast.solver.lightpaths.packing.pricing cimport HOME, NO_ROW, Paths, Step, add_ending, step_to
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64
from ringfast._support.vectors cimport vectorised

from .graph cimport Edge, Graph

import numpy as np

# Labels have 32 bits. One above FAR / 2 counts as unreached, which loses no cheap trail unless the rest
# of that trail is below LOWEST, and that voids the proof.
cdef enum:
    FAR = 1 << 29
    LOWEST = -(1 << 27)

cdef enum:
    WIDTH = 16  # lanes
    ANY_PASSES = 2  # the last layer
    TWO_LAP_VIEWS = 4  # one in so many, while the labels do not settle
    MOST_SWEEPS = 12  # near a proof, the labels settle in three or four
    MOST_VISITS = 3  # labels are of walks, so the LP must be able to take those too
    FEW_OPEN = 8  # endings in a view of a partial pass: open trails are so many that any will do
    HOPELESS = 3  # ADMs of profit on an open trail, at which the labels are unlikely to settle

LANES = WIDTH


cdef struct Lanes:
    i32 of[WIDTH]


cdef struct Labels:
    i32 best[WIDTH]
    i32 second[WIDTH]  # by any other chord
    i32 row[WIDTH]  # the best one's last chord


cdef struct Sweep:
    const Edge* edges  # those that enter node v are first[v]:first[v + 1], the shortest first
    const i32* first
    i32 nodes
    i32 root  # of the first lane
    i32 scale
    i32 toll  # for a pass over the root
    bint fell  # some label did
    i32 lowest  # of all labels


@cython.final
cdef class Walks(Paths):
    cdef Graph graph
    cdef const i32[::1] token  # each node's row, or NO_ROW
    cdef bint split
    cdef i64 bonus
    cdef i32 nodes, root_token, end_token  # the two further places
    cdef i32 root, lane, end  # of the trail in hand
    cdef Labels* labels  # for each place
    cdef i32 last_layer  # that these lanes have labelled
    cdef i32* cheap  # the nodes at which an open trail may end, in some lane
    cdef i32 cheap_count

    def __init__(self, Graph graph not None, const i32[::1] token not None, bint split, i32 bonus):
        self.graph, self.nodes, self.price = graph, graph.nodes, graph.price
        self.token, self.split, self.bonus = token, split, <i64>bonus * graph.scale
        self.root_token = (ANY_PASSES + 1) * self.nodes
        self.end_token, self.places = self.root_token + 1, self.root_token + 2
        self.scale, self.most_visits, self.widest = graph.scale, MOST_VISITS, graph.entering.widest + 2
        self.labels = <Labels*>self.arena.take(self.places, sizeof(Labels))
        self.cheap = self.arena.ints(self.nodes)
        self.allow_endings(graph.edges)

    cdef void look(self, i32 view, i64 dearest, bint every_column, bint first) noexcept nogil:
        self.root, self.lane, self.ending_count = view, 0 if first else (self.lane + 1) % WIDTH, 0
        if not self.lane:
            self.label()
            find_cheap_ends(self, dearest - self.scale)
        if self.graph.entering.first[view] == self.graph.entering.first[view + 1]:
            return  # as most are, late in a dive
        # Where walks would circle a cycle for ever, long ones crowd out the valid chains that the LP lacks
        # most. So only a few views take two laps.
        cdef bint one_lap = self.last_layer == 1 and not self.partial and view % TWO_LAP_VIEWS
        cdef i32 layer = 0 if one_lap else self.last_layer, count = self.cheap_count, k, node
        self.end_at(view, layer, dearest)
        cdef i32 enough = self.ending_count + FEW_OPEN if self.partial else INT32_MAX
        cdef i32 start = scramble(view + self.graph.entering.first[self.nodes]) % (count + 1)
        for k in range(count):
            node = self.cheap[start + k - (count if start + k >= count else 0)]
            if node != view:
                self.end_at(node, layer, dearest)
            self.work += 1
            if self.ending_count >= enough:
                break

    cdef void label(self) noexcept nogil:
        """Label every layer that may be needed, for the roots from this one on."""
        cdef i32 sweeps
        start_labels(self.labels, self.nodes, self.root)
        cdef Sweep sweep = self.sweep(0)
        self.last_layer = ANY_PASSES if self.split else 0
        for sweeps in range(1, MOST_SWEEPS if self.split else 0):
            if sweeps <= ANY_PASSES:
                memcpy(self.layer(sweeps), self.layer(sweeps - 1), self.nodes * sizeof(Labels))
            if sweeps == 1 or sweep.fell:
                sweep = self.sweep(min(sweeps, ANY_PASSES))
            if self.partial:  # it proves nothing, so two laps will do
                self.last_layer = 1
                break
            if sweep.fell and (sweeps == MOST_SWEEPS - 1 or sweep.lowest < -HOPELESS * self.scale):
                self.last_layer, self.unsettled = 1, True
                break
        self.unsettled |= sweep.lowest <= LOWEST

    cdef inline Labels* layer(self, i32 layer) noexcept nogil:
        return &self.labels[layer * self.nodes]

    cdef Sweep sweep(self, i32 layer) noexcept nogil:
        cdef Sweep sweep = Sweep(
            edges=self.graph.entering.edges, first=&self.graph.entering.first[0], nodes=self.nodes,
            root=self.root, scale=self.scale, toll=self.scale if layer else FAR, fell=False, lowest=0,
        )
        go_round(&sweep, self.layer(layer))
        self.work += sweep.first[self.nodes] * (2 if layer else 1) + 4 * self.nodes
        return sweep

    cdef inline i64 token_cost(self, i32 node) noexcept nogil:
        """What the better of taking and leaving its token adds to a trail that ends at the node."""
        return 0 if self.token[node] == NO_ROW else min(0, self.price[self.token[node]] - self.bonus)

    cdef inline i64 tokens_cost(self, i32 end) noexcept nogil:
        return 0 if end == self.root else self.token_cost(end) + self.token_cost(self.root)

    cdef inline void end_at(self, i32 node, i32 layer, i64 dearest) noexcept nogil:
        """List the endings whose last arc leads to this node. A cycle is found from its lowest node."""
        cdef bint closed = node == self.root
        cdef i64 toll = 0 if closed else self.scale
        if not closed and self.layer(layer)[node].best[self.lane] + toll + self.tokens_cost(node) > dearest:
            return
        cdef Step* endings = &self.endings[self.ending_count]
        cdef Step step
        cdef i32 k
        self.end = node
        for k in range(self.arcs_into(node, layer, NO_ROW, dearest - toll, endings)):
            step = endings[k]
            if not closed or self.partial or step.place % self.nodes > node:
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
            rest = rest_before(&self.layer(before)[edges[k].node], self.lane, edges[k].row) + tokens
            if edges[k].price + toll + rest <= spare and edges[k].row != not_row:
                place = home if edges[k].node == self.root else before * self.nodes + edges[k].node
                steps[count], count = step_to(place, edges[k].row, toll, rest), count + 1
            self.work += 2
        self.work += 8
        return count


cdef inline i32 rest_before(const Labels* tail, i32 lane, i32 row) noexcept nogil:
    cdef i32 best = tail.best[lane], second = tail.second[lane]
    return second if tail.row[lane] == row else best


cdef inline void clear(Labels* labels) noexcept nogil:
    cdef i32 lane
    for lane in range(WIDTH):
        labels.best[lane], labels.second[lane], labels.row[lane] = FAR, FAR, NO_ROW


cdef vectorised start_labels(Labels* labels, i32 nodes, i32 root) noexcept nogil:
    cdef i32 node, lane
    for node in range(nodes):
        clear(&labels[node])
    for lane in range(WIDTH):
        labels[(root + lane) % nodes].best[lane] = 0


cdef vectorised find_cheap_ends(Walks walks, i64 dearest) noexcept nogil:
    cdef const Labels* labels = walks.layer(walks.last_layer)
    cdef Lanes at_root
    cdef i32 node, lane, least, count = 0
    for lane in range(WIDTH):
        at_root.of[lane] = <i32>walks.token_cost((walks.root + lane) % walks.nodes)
    for node in range(walks.nodes):
        least = FAR
        for lane in range(WIDTH):
            least = min(least, labels[node].best[lane] + at_root.of[lane])
        walks.cheap[count] = node
        count += least + walks.token_cost(node) <= dearest
    walks.cheap_count = count
    walks.work += 2 * walks.nodes


cdef vectorised go_round(Sweep* sweep, Labels* labels) noexcept nogil:
    """Label each node anew, once round the ring from each lane's root.

    An arc that passes over the root starts further round, so it meets the labels of the sweep before.
    """
    cdef i32 nodes = sweep.nodes, node = sweep.root, along, links, k, lane
    cdef const Edge* edge
    cdef Labels new
    cdef Lanes fell, lowest
    for lane in range(WIDTH):
        fell.of[lane] = lowest.of[lane] = 0
    for along in range(1, nodes + WIDTH - 1):
        node = node + 1 if node + 1 < nodes else 0
        if sweep.first[node] == sweep.first[node + 1]:
            continue
        clear(&new)
        for k in range(sweep.first[node], sweep.first[node + 1]):
            edge = &sweep.edges[k]
            links = span(edge.node, node, nodes)
            if links > along and sweep.toll == FAR:
                break
            relax(&new, &labels[edge.node], edge.row, edge.price - sweep.scale, along - links, sweep.toll)
        keep(&labels[node], &new, along, nodes, &fell, &lowest)
    for lane in range(WIDTH):
        sweep.fell |= fell.of[lane] != 0
        sweep.lowest = min(sweep.lowest, lowest.of[lane])


cdef inline void relax(
    Labels* new, const Labels* tail, i32 row, i32 cost, i32 start, i32 toll
) noexcept nogil:
    """Take an arc that starts so far past the first lane's root. It passes over the roots beyond that."""
    cdef i32 lane, total, best, last
    for lane in range(WIDTH):
        total = rest_before(tail, lane, row) + cost + (toll if lane > start else 0)
        best, last = new.best[lane], new.row[lane]
        new.row[lane] = row if total < best else last
        new.second[lane], new.best[lane] = min(new.second[lane], max(best, total)), min(best, total)


cdef inline void keep(
    Labels* old, const Labels* new, i32 along, i32 nodes, Lanes* fell, Lanes* lowest
) noexcept nogil:
    """Store the labels of the lanes that have left their root, and are not yet back at it."""
    cdef i32 lane, under_way, best, second
    for lane in range(WIDTH):
        under_way = -((lane < along) & (along < lane + nodes))  # a mask, as conditional stores are slow
        best = under_way & (in_range(new.best[lane]) - old.best[lane])
        second = under_way & (in_range(new.second[lane]) - old.second[lane])
        old.best[lane] += best
        old.second[lane] += second
        old.row[lane] += under_way & (new.row[lane] - old.row[lane])
        fell.of[lane] |= best | second
        lowest.of[lane] = min(lowest.of[lane], old.best[lane])


cdef inline i32 in_range(i32 cost) noexcept nogil:
    return max(cost, <i32>LOWEST) if cost < FAR // 2 else <i32>FAR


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
