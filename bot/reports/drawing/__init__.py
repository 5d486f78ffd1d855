"""The only code that imports matplotlib. It runs as a process of its own; see pictures/process.py."""
