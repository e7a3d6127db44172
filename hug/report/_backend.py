"""Import Matplotlib even if MPLBACKEND names a backend that is not installed, as it does under Jupyter's `!`."""

import os
import sys
from contextlib import suppress

if "matplotlib" not in sys.modules and (_name := os.environ.pop("MPLBACKEND", None)):
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _name
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _name
