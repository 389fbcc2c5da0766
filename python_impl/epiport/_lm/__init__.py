"""R's `lm`, with its formulas, its term names and its printed summary.

A fit passes through the modules in this order:

- the formula: `_syntax` parses it, `_formula` finds its terms, and `_update` changes it;
- the data: `_table`, `_columns` and `_times` read them as R's `_values`, and `_arguments` reads the
  weights, the subset and the offset;
- the variables: `_evaluation` computes them with `_functions`, `_operators` and `_rounding`;
- the fit: `_regression` has `_design` and `_contrasts` make a matrix for `_least_squares`;
- the results: `_linear_model` and `_estimates` offer what the remaining modules compute or show.
"""

from epiport._lm._linear_model import LinearModel, lm

__all__ = ["LinearModel", "lm"]
