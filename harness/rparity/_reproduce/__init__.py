"""Files that repeat what a run found: scripts for a failure, and a suite for a search."""
