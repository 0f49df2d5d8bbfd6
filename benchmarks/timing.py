"""Timing for the benchmarks."""

import time


def least_time(function, repeats):
    """Return the least CPU time of several calls, in seconds, and the function's result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = function()
        times.append(time.process_time() - start)
    return min(times), result
