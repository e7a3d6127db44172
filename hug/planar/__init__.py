"""The published Hug model (Reype, Stoica, Richard and Deaconu, arXiv:2208.00959)."""

from hug.planar.estimator import PlanarHug
from hug.planar.prior import read_prior, write_prior

__all__ = ["PlanarHug", "read_prior", "write_prior"]
