"""The third step: a grid as named columns, without its titles, limits and footnotes."""
