"""What the Snakefile needs. Nothing here may be slow to import."""
