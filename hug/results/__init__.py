"""What a run concludes: the findings, their charge balance, and the means that were asked for."""
