"""Turns a pack into a workbook, and a workbook back into TOML."""
