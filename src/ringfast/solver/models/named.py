"""A model with the words that a reader of its file needs."""

from typing import NamedTuple

from ringfast.errors import InputError
from ringfast.solver.engine.model import Model, Term


class Named(NamedTuple):
    """Each variable has a name, and the legend's lines say what the names mean."""

    model: Model
    variables: list[str]
    legend: list[str]


def settled(adms: int) -> Named:
    """The model for a problem with nothing to place. Not every solver reads one without a variable."""
    model = Model.of([1], [adms], [adms], [adms], [Term([0], [0])])
    return Named(model, ["installed"], ["installed: the ADMs in service. There is no traffic to place."])


def check_size(variables: float, most: int, advice: str) -> None:
    if variables > most:
        raise InputError(
            f"the model would have about {variables:,.0f} variables, past the limit of {most:,}; {advice}"
        )
