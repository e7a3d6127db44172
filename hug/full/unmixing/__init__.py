"""Step 5: the proportions of any samples, from a finished fit."""
