"""The kinds of check that users write, and the steps from one of them to its verdict."""
