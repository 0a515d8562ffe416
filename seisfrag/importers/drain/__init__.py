"""Turning an input deck of DRAIN-2DX (Prakash, Powell and Campbell, 1993) into a study."""
