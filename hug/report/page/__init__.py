"""The frame of any page, and the report that fills it."""
