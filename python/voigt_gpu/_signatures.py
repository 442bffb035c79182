"""Signatures that `help` can show in a few lines."""

import inspect
from typing import Any


def shorten(public: Any) -> None:
    """Leave the types out of the signature of a function, or of a class's methods.

    NumPy's `ArrayLike` alone prints as hundreds of characters. Type checkers read the source, and
    `typing.get_type_hints` the annotations, so neither loses anything.
    """
    members = vars(public).values() if isinstance(public, type) else [public]
    for function in filter(inspect.isfunction, members):
        parameters = inspect.signature(function).parameters.values()
        bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
        vars(function)["__signature__"] = inspect.Signature(bare)
