"""The whole-space model."""
