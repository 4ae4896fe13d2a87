"""Ring (friction) springs."""
