"""Nights played to the real desk and judged by an independent checker. See docs/properties.md."""
