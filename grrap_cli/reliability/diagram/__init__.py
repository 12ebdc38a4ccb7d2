"""The decision diagram: its nodes, the passes over them, and its memory."""
