"""What the structure types share. Nothing here is a `type` that a study can name."""
