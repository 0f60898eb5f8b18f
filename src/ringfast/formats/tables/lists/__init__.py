"""Demand lists, in the order in which ``demand_list`` runs its stages.

``header`` finds the header, and ``roles`` and ``sizes`` give each of the ``columns`` its role. ``rows`` tells
the demands from ``totals`` and notes, ``selection`` applies --where, and ``cells`` reads what remains.
``account`` then states what was read, and what the other columns might have meant.
"""
