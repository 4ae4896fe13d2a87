"""Clutch diaphragms."""
