"""The whole-space model."""

from typing import TYPE_CHECKING

__all__ = ["FullHug"]

if TYPE_CHECKING:
    from hug.full.estimator import FullHug
else:

    def __getattr__(name: str) -> object:
        if name != "FullHug":
            raise AttributeError(f"module 'hug.full' has no attribute {name!r}")
        from hug.full.estimator import FullHug

        return FullHug
