from . import continuous, counts

__all__ = ["continuous", "counts"]
