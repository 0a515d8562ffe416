"""Walls, bars, frames and storeys as networks for the Newton solver, alone or tied by floors."""
