"""A file or a DataFrame, turned into a table. Start at `files.read_table`."""
