"""Tools for the project's maintainers. They run in a checkout, and the wheel leaves them out.

backtest    `make backtest`: predictions on the real data, scored
bench       `make bench`: Python and R timed side by side
figures     `make figures`: the papers' figures, redrawn
manual      `make docs`: the manual and the API reference as a site
mutants     `make mutants`: whether the checks and tests notice broken code
renew       `make record`: the stored cases, recorded again from EpiDynamics
unreached   why our checks never reach some branches of the originals; a test holds us to it
"""
