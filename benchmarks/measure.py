"""Runs a command, then prints its exit status, CPU seconds, wall seconds and peak bytes.

    measure.py INPUT OUTPUT ERRORS COMMAND...

A child's peak memory starts from its parent's, so the parent must be a small process of its own.
"""

import os
import sys
import time

began = time.perf_counter()
child = os.fork()
if child == 0:
    os.dup2(os.open(sys.argv[1], os.O_RDONLY), 0)
    for stream in (1, 2):
        os.dup2(os.open(sys.argv[1 + stream], os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644), stream)
    os.execv(sys.argv[4], sys.argv[4:])
_, status, usage = os.wait4(child, 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, time.perf_counter() - began, peak)
