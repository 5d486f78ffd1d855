"""Readings held against the criteria."""
