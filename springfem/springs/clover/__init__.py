"""CloverDome washers."""
