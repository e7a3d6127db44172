"""Step 6: the diagnostics, the warnings and the verdict."""
