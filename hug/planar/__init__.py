"""The published Hug model (Reype, Stoica, Richard and Deaconu, arXiv:2208.00959)."""

from hug.planar.calibration import Calibration, calibrate_prior
from hug.planar.prior import read_prior, write_prior

__all__ = ["Calibration", "calibrate_prior", "read_prior", "write_prior"]
