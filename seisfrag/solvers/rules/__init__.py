"""Hysteresis rules, each written once against `contract`, and the means to drive them."""
