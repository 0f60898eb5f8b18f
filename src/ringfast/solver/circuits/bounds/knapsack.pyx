"""See knapsack.pxd."""

cimport cython
from libc.math cimport INFINITY

from ringfast._support.bits cimport lowest_bit

from .simplex cimport logical

cdef i32 MOST_PIVOTS = 300
cdef double PRECISION = 1e-7
cdef double LOOSENESS = 0.3  # as a part of what a light set has to spare. Tolls that good will serve again.


cdef inline double toll(const Item* item, i32 way, const double* tolls, double lap) noexcept nogil:
    return tolls[item.stop[way]] - tolls[item.start[way]] + lap * (item.stop[way] < item.start[way])


@cython.final
cdef class Knapsack:
    """``table`` has a row (one, other, all_round, either_way) for each commodity, in their order."""

    def __init__(self, i32 sites, i32 hubs, const i32[:, ::1] table, const double[:, ::1] most, capacity):
        cdef i32 k, pair = 0
        cdef Commodity* commodity
        self.arena, self.simplex, self.most = Arena(), Simplex(MOST_SITES + 1), most
        self.sites, self.hubs, self.capacity, self.commodity_count = sites, hubs, capacity, len(table)
        self.commodities = <Commodity*>self.arena.zeroed(len(table), sizeof(Commodity))
        self.items = <Item*>self.arena.take(len(table), sizeof(Item))
        self.selections = <u8*>self.arena.take((MOST_SITES + 2) * len(table), 1)
        for k in range(len(table)):
            commodity = &self.commodities[k]
            commodity.one, commodity.other = table[k, 0], table[k, 1]
            commodity.all_round, commodity.either_way = table[k, 2], table[k, 3]
            while pair <= min(table[k, 0], table[k, 1]) * MOST_SITES + max(table[k, 0], table[k, 1]):
                self.first[pair], pair = k, pair + 1
        for pair in range(pair, MOST_SITES * MOST_SITES + 1):
            self.first[pair] = len(table)

    cdef void take_set(self, i32 members) noexcept nogil:
        """List the priced items that a wavelength with these ADMs can carry."""
        cdef i32 sort = members >> MOST_SITES, low, high, start, stop, k, pair
        cdef Commodity* commodity
        cdef Item* item
        self.size, self.item_count, self.routed, self.slots = 0, 0, False, self.capacity[sort]
        members &= BLSR_BIT - 1
        while members:
            self.members[self.size], members = lowest_bit(members), members & (members - 1)
            self.size += 1
        for low in range(self.size):
            for high in range(low, self.size):
                pair = self.members[low] * MOST_SITES + self.members[high]
                for k in range(self.first[pair], self.first[pair + 1]):
                    commodity, item = &self.commodities[k], &self.items[self.item_count]
                    if commodity.price <= 0 or self.most[k, sort] == 0:
                        continue
                    item.commodity, item.price, item.most = k, commodity.price, self.most[k, sort]
                    item.ways = 0 if commodity.all_round else 1 + commodity.either_way
                    self.routed |= not commodity.all_round
                    if low == high:
                        self.add_legs(low)
                        continue
                    start, stop = (low, high) if commodity.one < commodity.other else (high, low)
                    item.start[0], item.stop[0] = start, stop
                    item.start[1], item.stop[1] = stop, start
                    self.item_count += 1
        self.steps += self.size * self.size // 2 + self.item_count

    cdef void add_legs(self, i32 place) noexcept nogil:
        """The cheapest legs run to the nearest other hub in the set, on either side."""
        cdef Item* item = &self.items[self.item_count]
        cdef i32 step, other, east = -1, west = -1
        for step in range(1, self.size):
            other = place + step - self.size * (place + step >= self.size)
            if self.hubs >> self.members[other] & 1:
                east = other if east < 0 else east
                west = other
        item.start[0], item.stop[0] = place, east
        item.start[1], item.stop[1] = west, place
        self.item_count += west >= 0

    cdef double upper_bound(self, const double* tolls) noexcept nogil:
        """The upper bound that these tolls give. ``tolls[size]`` is the price of a whole lap."""
        cdef double lap = tolls[self.size] - tolls[0], total = self.slots * lap, cost
        cdef Item* item
        cdef i32 k
        for k in range(self.item_count):
            item = &self.items[k]
            cost = toll(item, 0, tolls, lap) if item.ways else lap
            if item.ways == 2:
                cost = min(cost, toll(item, 1, tolls, lap))
            total += item.most * max(item.price - cost, 0)
        self.steps += 2 + self.item_count
        return total

    cdef void solve(self, double enough) noexcept nogil:
        """Close ``upper`` and ``lower`` in on the optimum, or stop once it is clearly under ``enough``."""
        cdef i32 hops = self.size if self.routed else 1, hop, row, name, place, _
        cdef double[MOST_SITES + 1] tolls, values
        cdef i32[MOST_SITES + 1] rows
        cdef Column column = Column(rows=&rows[0], values=&values[0], count=0, cost=0)
        cdef double* duals = self.simplex.duals
        cdef double upper
        self.slots = max(self.slots, 1)  # a line too small for any item has none, and so carries nothing
        self.simplex.start(hops + 1)  # the last row lets the selections add up to 1
        for row in range(hops + 1):
            self.simplex.amounts[row], rows[row] = 1 + PRECISION * row / MOST_SITES, row
        self.upper, self.lower, tolls[0] = INFINITY, 0, 0
        for _ in range(MOST_PIVOTS):
            row = largest(duals, hops + 1)
            if duals[row] > PRECISION * self.lower:  # this row's slack should enter
                column.rows, column.count, values[0], column.cost = &rows[row], 1, 1, 0
                name = logical(row, False)
            else:
                for hop in range(self.size):
                    tolls[hop + 1] = tolls[hop] + (max(-duals[hop], 0) / self.slots if hop < hops else 0)
                column.rows, column.count, name = rows, hops + 1, free_name(self.simplex)
                upper = self.select(tolls, &self.selections[name * self.commodity_count], &column)
                if upper < self.upper:
                    self.upper, self.tolls = upper, tolls
                if self.upper - self.lower <= max(PRECISION * self.upper, LOOSENESS * (enough - self.upper)):
                    break
            self.simplex.find_direction(&column)
            place = self.simplex.ratio_test()
            if place < 0:
                break
            self.simplex.pivot(place, name, column.cost)
            self.lower = -self.simplex.objective()
            self.steps += 3 * hops
        self.steps += self.simplex.steps
        self.simplex.steps = 0

    cdef double select(self, const double* tolls, u8* selection, Column* column) noexcept nogil:
        """Make a column of the items that pay their tolls, and return the upper bound."""
        cdef double lap = tolls[self.size], cost, other, load = 0, profit = self.slots * lap
        cdef double[MOST_SITES] change
        cdef i32 k, way, hops = column.count - 1
        cdef Item* item
        column.cost = 0
        for k in range(self.size):
            change[k] = 0
        for k in range(self.item_count):
            item = &self.items[k]
            cost = toll(item, 0, tolls, lap) if item.ways else lap
            other = toll(item, 1, tolls, lap) if item.ways == 2 else INFINITY
            way, cost = other < cost, min(cost, other)
            selection[k] = item.price > cost
            if not selection[k]:
                continue
            column.cost -= item.most * item.price
            profit += item.most * (item.price - cost)
            if item.ways:
                change[item.start[way]] += item.most
                change[item.stop[way]] -= item.most
            if not item.ways or item.stop[way] < item.start[way]:
                load += item.most
        for k in range(hops):
            load += change[k]
            column.values[k] = load / self.slots
        column.values[hops] = 1
        self.steps += 2 * self.item_count + hops
        return profit

    cdef double carried(self, i32 item) noexcept nogil:
        """The item's slots in the solution that ``lower`` is the worth of."""
        cdef double share = 0
        cdef i32 place, name
        for place in range(self.simplex.rows):
            name = self.simplex.basis[place]
            if name >= 0 and self.selections[name * self.commodity_count + item]:
                share += self.simplex.amounts[place]
        return share * self.items[item].most


cdef inline i32 largest(const double* values, i32 count) noexcept nogil:
    """The index of the first of the largest."""
    cdef i32 k, best = 0
    for k in range(count):
        best = k if values[k] > values[best] else best
    return best


cdef inline i32 free_name(Simplex simplex) noexcept nogil:
    """The lowest number that no basic column has."""
    cdef i32 place, taken = 0
    for place in range(simplex.rows):
        if simplex.basis[place] >= 0:
            taken |= 1 << simplex.basis[place]
    return lowest_bit(~taken)
