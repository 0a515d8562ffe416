"""Time histories of yielding oscillators and shear buildings, one run to a lane."""
