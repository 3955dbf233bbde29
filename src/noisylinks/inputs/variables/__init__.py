"""A column, turned into numbers or a category. Start at `column_reader`."""
