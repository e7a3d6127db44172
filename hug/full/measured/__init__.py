"""A study with two or more end-members: which contribute, whether one is missing, and the findings."""
