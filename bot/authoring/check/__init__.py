"""What is wrong with a pack though it loads."""
