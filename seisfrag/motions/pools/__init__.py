"""Candidates for a set of records: flatfiles, their events, and the choice among them."""
