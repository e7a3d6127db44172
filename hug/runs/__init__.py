"""The Run record: running chains, checkpoints, saving and loading."""
