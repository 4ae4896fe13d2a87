"""Slotted disc springs."""
