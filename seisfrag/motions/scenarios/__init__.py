"""Earthquake scenarios, and the spectrum that they give once one intensity is known."""
