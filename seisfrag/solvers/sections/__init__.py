"""Strength and stiffness of cross-sections."""
