"""Curve fits and damage matrices."""
