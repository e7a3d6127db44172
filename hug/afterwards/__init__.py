"""What follows a fit: summaries of its proportions, their draws, and new samples."""
