"""The DuckDB warehouse: it keeps the records, and turns them into stops, lives and yearly costs."""

from .database import Warehouse, open_warehouse

__all__ = ["Warehouse", "open_warehouse"]
