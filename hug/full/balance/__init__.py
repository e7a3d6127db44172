"""The mass balance of measured end-members: each sample's proportions, with their uncertainty."""
