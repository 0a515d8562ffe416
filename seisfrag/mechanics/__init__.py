"""Structures in numbers, and the solver that each analysis of them runs on."""
