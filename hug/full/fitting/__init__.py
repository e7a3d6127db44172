"""Step 2: one fit for one set of sources."""
