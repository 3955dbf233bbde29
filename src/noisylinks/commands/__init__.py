"""What each command of `cli` does, one module a command."""
