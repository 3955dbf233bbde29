"""What is asked of a finished fit: tests, sensitivity, the network and warnings."""
