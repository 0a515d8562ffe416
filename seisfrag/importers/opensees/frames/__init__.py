"""Recognising a plane frame among nodes, ties, elements and springs."""
