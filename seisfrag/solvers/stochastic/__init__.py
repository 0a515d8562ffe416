"""Random noise, and the moments of a random vibration."""
