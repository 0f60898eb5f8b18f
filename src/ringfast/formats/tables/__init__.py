"""From tables of cells to demands.

``regions`` cuts a sheet into tables, and ``choice`` picks the one with the traffic and tells its ``layout``.
In a ``demand_list``, the ``columns`` get their ``roles``, the ``rows`` that are no demands are set aside, and
``picks`` decides which of the others count. A ``matrix`` has labels and totals in their place.
"""
