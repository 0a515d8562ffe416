"""OpenSees scripts turned into studies, and studies into scripts."""
