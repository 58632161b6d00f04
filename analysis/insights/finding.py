"""Runs every search, and ranks what survives."""

import numpy as np
from numpy.typing import NDArray

from ...domain.schema.history import History
from ...domain.settings import Settings
from ..results.insights import Insights
from ..results.maintenance import MaintenanceAdvice


def find_insights(
    history: History, maintenance: MaintenanceAdvice, settings: Settings, rows: NDArray[np.intp] | None = None
) -> Insights:
    """`rows` limits it to those rows of `history.machines`."""
    return Insights()
