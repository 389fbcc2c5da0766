"""A whole Python port against a whole R package: `rparity audit`."""
