"""The manual as a site, with an API reference made from the docstrings: `make docs`."""
