"""What `help()` shows for a model: a signature and a NumPy-style docstring of its own.

Both are made when asked for, from the declaration and from the docstring of the class's method.
That docstring explains the result, and the arguments that `_arguments.SHARED` does not. Its first
paragraph is left out, since each model has its own summary.
"""

from epiport.modelling._help._attributes import attach_help
from epiport.modelling._help._page import heading
from epiport.modelling._help._particulars import Particulars

__all__ = ["Particulars", "attach_help", "heading"]
