"""The answers of a study, arranged for people. The terminal and the report show the same."""
