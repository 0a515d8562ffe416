"""Cross-sections of frame members. A type lives in the module of its own name."""
