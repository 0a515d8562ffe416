"""Vector types and arithmetic: across runs (`lanes`), and within one run (`vectors`)."""
