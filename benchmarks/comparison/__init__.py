"""The synthetic systems and the methods that benchmarks/accuracy.py compares."""
