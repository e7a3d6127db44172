"""`hug app`: a page on which to choose the arguments of `hug detect`, run it, and see its results."""
