"""Whether a study is plausible: warnings of what is legal, but almost surely a slip."""
