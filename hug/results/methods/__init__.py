"""The methods section of a paper, written from what a run records and from nothing else."""
