"""Memory that a stage has finished with."""

import ctypes
import sys

import pyarrow as pa


def give_back_memory() -> None:
    """Allocators keep what is freed for their own next use, and the next stage may be another library's."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
