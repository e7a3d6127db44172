"""What both models share: the window, checks of input, proportions, and the comparison of sources and chains."""
