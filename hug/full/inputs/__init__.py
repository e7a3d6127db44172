"""Step 1: the table and what is known of its sources, as the model takes them."""
