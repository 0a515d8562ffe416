"""Loss from drifts and accelerations, storey by storey (Ramirez and Miranda, 2009 and 2012)."""
