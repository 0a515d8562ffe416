"""A study as a script for OpenSeesPy. The fixed parts of that script are in ``parts.py.in``."""
