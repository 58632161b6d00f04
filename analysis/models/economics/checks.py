"""Arguments of the public models, checked so that a mistake raises InputError and not a wrong number."""

import math
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....domain.errors import InputError


def amounts(name: str, values: ArrayLike) -> NDArray[np.float64]:
    array = np.asarray(values, dtype=float)
    if not (np.isfinite(array) & (array >= 0)).all():
        raise InputError("model_error.negative", name=name)
    return array


def series(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """One or more numbers. They may be negative, since a credit is a negative cost."""
    array = np.asarray(values, dtype=float)
    if array.ndim != 1 or not len(array) or not np.isfinite(array).all():
        raise InputError("model_error.not_a_list", name=name)
    return array


def resale_by_year(resale: ArrayLike, years: int) -> NDArray[np.float64]:
    values = amounts("resale", resale)
    if values.shape not in ((), (years,)):
        raise InputError("model_error.lengths_differ", name="resale", other="running_costs")
    return np.broadcast_to(values, years)


def positive(name: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise InputError("model_error.not_positive", name=name)


def whole_number(name: str, value: int, low: int, high: int = 10**9) -> None:
    if not isinstance(value, Integral) or not low <= value <= high:
        raise InputError("model_error.whole_number", name=name, low=low, high=high)


def choice(name: str, value: str, known: tuple[str, ...]) -> None:
    if value not in known:
        raise InputError("model_error.not_a_choice", name=name, known=list(known))
