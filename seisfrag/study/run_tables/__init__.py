"""A study whose runs were made in another program, and are looked up in its table."""
