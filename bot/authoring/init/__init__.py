"""A first pack and config for any municipality."""
