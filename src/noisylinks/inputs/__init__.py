"""Users' tables and links, turned into a checked sample."""
