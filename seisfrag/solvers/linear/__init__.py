"""Modes, spectra and exact time histories of linear systems."""
