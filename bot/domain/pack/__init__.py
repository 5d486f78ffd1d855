"""The municipality's manual, as data."""
