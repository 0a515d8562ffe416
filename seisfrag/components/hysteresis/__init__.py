"""The ``hysteresis`` of a storey, a bar or a hinge: one module for each ``type``."""
