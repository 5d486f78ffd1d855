"""A pack as an Excel workbook: its layout, and reading it into the same tables as TOML gives."""
