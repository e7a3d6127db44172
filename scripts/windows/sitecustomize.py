"""Wine has a finer clock than Windows. Dask, which waits to read the same time five times, would wait for ever."""

import time

_fine_time = time.time
time.time = lambda: _fine_time() * 64 // 1 / 64
