"""Tables with one result to a row, as agencies and laboratories export them, turned into one sample to a row."""
