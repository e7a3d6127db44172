"""Simulated studies, and the fitting of the full model's rules to them."""
