"""What users can choose. Nothing here may be slow to import."""
