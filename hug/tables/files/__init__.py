"""The first step: a file as bytes that are safe to parse, or as text."""
