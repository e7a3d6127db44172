"""The published Hug model (Reype, Stoica, Richard and Deaconu, arXiv:2208.00959)."""

from typing import TYPE_CHECKING

from hug.planar.calibration import Calibration, calibrate_prior
from hug.planar.prior import read_prior, write_prior

__all__ = ["Calibration", "PlanarHug", "calibrate_prior", "read_prior", "write_prior"]

if TYPE_CHECKING:
    from hug.planar.estimator import PlanarHug
else:

    def __getattr__(name: str) -> object:
        # The estimator brings in scikit-learn, which the command line does without.
        if name != "PlanarHug":
            raise AttributeError(f"module 'hug.planar' has no attribute {name!r}")
        from hug.planar.estimator import PlanarHug

        return PlanarHug
