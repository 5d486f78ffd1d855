"""A new pack's districts, meshes, shelters and stations, from the data that the government publishes."""
