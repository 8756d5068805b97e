"""The peers that are Python programs. Each is run as a process of its own."""
