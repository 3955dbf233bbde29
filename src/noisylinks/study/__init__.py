"""What any study has: specifications, the six columns, descriptives, tables and a report."""
