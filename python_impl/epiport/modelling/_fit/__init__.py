"""Fitting an `OdeModel` to data.

`_data` checks the table, `_unknowns` maps what is estimated to a box of points, and `_observer`
gives the model's value for each cell of the table. `_likelihood` joins them under a family of
errors, `_search` finds the estimates and their intervals, and `_result` is what the user gets.
"""
