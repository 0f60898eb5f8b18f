"""The empty cell, under the name by which the first release's pickled tables know it."""


def _blank(_: int) -> None:
    return None
