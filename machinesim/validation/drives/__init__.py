"""The disk model, held against eleven real drives."""
