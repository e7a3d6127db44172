"""What figures and tables show of a run, as numbers and words. Nothing here draws."""
