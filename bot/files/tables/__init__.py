"""Readings from CSV, xlsx and JSON, as people and their systems save them."""

from bot.files.tables.columns import Columns
from bot.files.tables.reader import Contents, read_table

__all__ = ["Columns", "Contents", "read_table"]
