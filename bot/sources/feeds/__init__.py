"""A municipality's own feeds of readings."""
