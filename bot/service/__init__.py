"""The running bot: its wiring, its schedule and its health."""
