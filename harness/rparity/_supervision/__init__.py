"""Running Python code in a child process, so that its death or hang is survived."""
