"""Meshes and shelters for a pack, from the files that a town has."""
