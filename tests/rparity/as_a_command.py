"""What `python -m` does, in a process that has already imported the heavy libraries.

conftest.py runs this file, and gives it the names `arguments`, `folder`, `environment`, `streams`.
"""

# ruff: noqa: F821
import atexit
import os
import runpy
import sys

os.chdir(folder)
os.environ.clear()
os.environ.update(environment)
for number, path in enumerate(streams):
    os.dup2(os.open(path, os.O_RDWR), number)
sys.stdin = open(0, closefd=False)  # noqa: SIM115
sys.path.insert(0, str(folder))
sys.argv[:] = arguments
try:
    runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)
finally:
    atexit._run_exitfuncs()
