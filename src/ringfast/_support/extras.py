"""The optional libraries, and the error for one that is missing."""

from importlib import import_module

from ringfast.errors import InputError

_MODULES = {"plot": "matplotlib", "excel": "openpyxl", "cluster": "distributed"}


def require(extra: str, purpose: str, module: str | None = None) -> None:
    """Import an extra's main library, or its other ``module``. The InputError says how to get it."""
    module = module or _MODULES[extra]
    try:
        import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {module}, which did not load ({error}); install the {extra!r} extra "
            f'with pip install ".[{extra}]" in ringfast\'s source folder, or pip install {module}'
        ) from None
