"""Hazard curves, and their convolution with fragility into annual rates and losses."""
