"""Step 3: from the fits of several counts to the number of sources."""
