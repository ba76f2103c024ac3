"""CPU and memory per query of `maximize`, beside scipy's DIRECT in the same run."""

import gc
import time
import tracemalloc

from scipy.optimize import direct

from cmfo_ref import maximize

QUERIES = 100_000
REPEATS = 5
BOX = [(0, 1), (0, 1)]


def bowl(x):
    return (float(x[0]) - 0.3) ** 2 + (float(x[1]) - 0.6) ** 2


def ours(queries):
    result = maximize(lambda x, _: -bowl(x), BOX, lipschitz=3, epsilon=1e-9, max_queries=queries)
    assert result.queries == queries
    return result


def theirs(queries):
    return direct(bowl, BOX, maxfun=queries, maxiter=queries, vol_tol=0, len_tol=0).nfev


def cpu_per_query(run):
    gc.collect()  # or one run pays for what another left
    start = time.process_time()
    queries = run()
    return (time.process_time() - start) / queries


def main():
    runs = {
        "maximize": lambda: ours(QUERIES).queries,
        "maximize, a tenth of the queries": lambda: ours(QUERIES // 10).queries,
        "scipy.optimize.direct": lambda: theirs(QUERIES),
    }
    rounds = [[cpu_per_query(run) for run in runs.values()] for _ in range(REPEATS)]
    long, short, scipy = best = [min(times) for times in zip(*rounds, strict=True)]
    for name, seconds in zip(runs, best, strict=True):
        print(f"{name:34}{seconds * 1e6:6.1f} µs a query")
    print(f"CPU per query, against DIRECT     {long / scipy:6.2f} times")
    print(f"ten times the queries take        {10 * long / short:6.1f} times as long")
    tracemalloc.start()
    ours(QUERIES)
    print(
        f"peak memory                       {tracemalloc.get_traced_memory()[1] / QUERIES:6.0f}"
        " bytes a query"
    )


if __name__ == "__main__":
    main()
