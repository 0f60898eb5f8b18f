"""The packing problem as an integer program over every column that a better packing could hold."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringfast._engine.budget import Meter
from ringfast._engine.highs import Model
from ringfast._lightpaths.bounds.columns import Columns
from ringfast._lightpaths.bounds.prices import Prices
from ringfast._lightpaths.bounds.pricing import list_columns
from ringfast._lightpaths.search.packing import as_trails, fitting
from ringfast._lightpaths.trails.pool import Trails
from ringfast._lightpaths.trails.trail_lists import TrailList, complete, gather
from ringfast._support.arrays import Int64s


class ColumnModel(NamedTuple):
    """It is feasible exactly if some plan has at most the ADMs that it was built for."""

    model: Model
    columns: Columns
    pairs: Trails
    unpacked: int

    @classmethod
    def build(cls, prices: Prices, pairs: Trails, adms: int, most: int, meter: Meter) -> ColumnModel | None:
        """None if that takes more than so many columns.

        A packing's reduced costs and the prices of its unused room add up to total - scale * value.
        So this slack caps each column's reduced cost and each row's unused room.
        """
        graph, proof, wanted = prices.graph, prices.proof, prices.unpacked - adms
        if proof is None or (slack := proof.total - wanted * proof.scale) > 2 * proof.scale:
            return None  # the distances are exact only so far
        columns = Columns(graph, most)
        if not list_columns(columns, proof.price, slack + proof.scale - graph.scale, 0, 0, meter):
            return None
        entries, first, value = columns.arrays()
        ends = first[1:]
        model = Model(
            cost=-value.astype(float),
            upper=fitting(columns, graph.capacity).astype(float),
            row_lower=np.append(
                (prices.capacity - slack // proof.price.astype(np.int64)).clip(0), float(wanted)
            ),
            row_upper=np.append(prices.capacity, np.inf),
            first=(first + np.arange(len(first))).astype(np.int32),
            rows=np.insert(entries, ends, graph.rows),
            values=np.insert(np.ones(len(entries)), ends, value),
        )
        return cls(model, columns, pairs, prices.unpacked)

    def adms(self, solution: Int64s) -> int:
        return self.unpacked + int(self.model.cost @ solution)

    def trails(self, solution: Int64s) -> Trails:
        packed = TrailList(*as_trails(self.columns, solution.astype(np.int32)))
        return complete(gather(self.pairs.pool, TrailList.of(self.pairs), packed), self.columns.graph.split)
