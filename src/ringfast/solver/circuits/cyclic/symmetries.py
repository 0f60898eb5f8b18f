"""Groups of permutations of the sites that leave the traffic as it is."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s, Int64s

PADDING = 0.1  # the most sites that are added, as a share
MOST_LAYERS = 12  # with more, the search is little smaller than one with no symmetry
MULTIPLIER_ORDERS = (3, 5, 7)  # an even order would mostly reverse pairs, which gains nothing


class Symmetry(NamedTuple):
    """The maps x -> multiplier ** i * x + t on the points of a torus, of rows by columns.

    Each point has a site in each layer, and one more site may stay fixed. With one row, no fixed site and
    no multiplier, these are the ring's rotations by ``layers`` sites.
    """

    rows: int
    columns: int
    layers: int
    fixed: int = 0
    multiplier: int = 1
    powers: int = 1

    @property
    def sites(self) -> int:
        return self.rows * self.columns * self.layers + self.fixed

    @property
    def order(self) -> int:
        return self.rows * self.columns * self.powers

    def image(self, sites: Int32s | Int64s, elements: Int64s) -> Int32s:
        """A row for each element of the group. Those below ``columns`` only move along a row."""
        power, down, along = np.unravel_index(elements[:, None], (self.powers, self.rows, self.columns))
        factor = np.array([pow(self.multiplier, i, self.columns) for i in range(self.powers)])[power]
        point, layer = np.divmod(sites, self.layers)
        row, column = np.divmod(point, self.columns)
        moved = (factor * row + down) % self.rows * self.columns + (factor * column + along) % self.columns
        return np.where(row == self.rows, sites, moved * self.layers + layer).astype(np.int32)

    def generators(self) -> Int32s:
        elements = np.array([1, self.columns, self.rows * self.columns]) % self.order
        return self.image(np.arange(self.sites), np.unique(elements))

    def turns(self, most_sites: int) -> tuple[Int32s, Int32s]:
        """Elements that may map a base to itself, the likeliest first, and their orders."""
        orders = [k for k in range(1, min(self.columns, most_sites) + 1) if self.columns % k == 0]
        elements = [self.columns // k % self.columns for k in orders]
        if self.powers > 1:
            orders, elements = [self.powers, *orders], [self.rows * self.columns, *elements]
        return self.image(np.arange(self.sites), np.array(elements)), np.array(orders, np.int32)

    def cosets(self, turn: Int32s, order: int) -> Int64s:
        """For each element, a number that it shares with those that give the same image of such a base."""
        marks, names = np.array([0, self.layers]), []  # their images tell the elements apart
        for _ in range(order):
            names.append(self.image(marks, np.arange(self.order)) @ np.array([self.sites, 1], np.int64))
            marks = turn[marks]
        return np.asarray(np.min(names, axis=0), np.int64)


def symmetries(sites: int, any_order: bool) -> Iterator[Symmetry]:
    """The likeliest first. Only rotations, unless the order of the sites does not matter."""
    shapes = [(0, layers) for layers in range(1, MOST_LAYERS + 1)]
    if any_order:
        shapes += [(added, 1) for added in range(1, int(PADDING * sites) + 2)]
    for added, layers in sorted(shapes, key=sum):
        for fixed in range(1 + any_order):
            points, rest = divmod(sites + added - fixed, layers)
            if points > 1 and not rest:
                yield from _on_points(points, layers, fixed) if any_order else [Symmetry(1, points, layers)]


def _on_points(points: int, layers: int, fixed: int) -> Iterator[Symmetry]:
    for rows in range(1, points):
        if points % rows**2 == 0:
            yield Symmetry(rows, points // rows, layers, fixed)
    for powers in MULTIPLIER_ORDERS:
        for root in range(2, points):
            if pow(root, powers, points) == 1 and all(root < pow(root, i, points) for i in range(2, powers)):
                yield Symmetry(1, points, layers, fixed, root, powers)
