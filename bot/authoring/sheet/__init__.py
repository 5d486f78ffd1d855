"""A pack laid out for sign-off, as text or as a page to print."""
