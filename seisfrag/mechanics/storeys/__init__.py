"""Oscillators and shear buildings: a mass and a spring to each storey."""
