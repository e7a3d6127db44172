"""Step 4: from the final fits to sources with intervals."""
