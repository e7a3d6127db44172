"""The systems, synthetic and real, and the methods that benchmarks/accuracy.py compares."""
