"""Judges a night from the pack's TOML, the inputs and what the bot said, with only the standard library.

Begin with `judge.py`. Every time is in minutes from the start of the night. Each property's function yields
the property's number and what is wrong.
"""
