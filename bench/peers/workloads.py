"""Writes the workloads of speed.py as CSV, and times pandas at reading one.

Usage: /usr/bin/python3 workloads.py write dense|questions PATH | read PATH | versions
"""

import json
import sys
import time

import pandas
import sklearn
import speed
import xgboost

command, *arguments = sys.argv[1:]
if command == "write":
    getattr(speed, arguments[0])().to_csv(arguments[1], index=False)
    result = None
elif command == "read":
    started = time.perf_counter()
    pandas.read_csv(arguments[0])
    result = {"seconds": time.perf_counter() - started}
else:
    import fastapi

    result = {module.__name__: module.__version__ for module in (xgboost, sklearn, pandas, fastapi)}
print(json.dumps(result))
