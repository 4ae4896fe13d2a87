"""Disc (Belleville) springs, single or stacked."""
