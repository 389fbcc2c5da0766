"""Check any Python function against any R function."""
