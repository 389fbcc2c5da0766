"""Text as people write and read it, whatever it is about.

``tables`` turns a file into cells, with the help of ``files``, ``workbooks`` and ``headers``.
``numbers``, ``ages`` and ``spelling`` say what a cell means. ``wording`` serves the messages.
"""
