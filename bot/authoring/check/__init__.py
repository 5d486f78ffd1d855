"""A pack laid out for sign-off, and what is wrong with it though it loads."""
