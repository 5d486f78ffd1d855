"""Reads the files that people save: text, TOML, tables and packs."""
