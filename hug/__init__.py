"""Find the sources mixed in a table of water analyses."""
