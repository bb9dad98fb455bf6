"""The command line: `python -m tester`, with `tests` on the path. It exits with 1 on a failure."""

import argparse
import itertools
import os
import random
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from tester import large
from tester.cases import draw
from tester.registry import CALLS
from tester.shrinking import report
from tester.workers import Worker

_LARGE_EVERY = 401  # seeds. It shares no factor with the number of commands, so each has its turn.


class Campaign:
    """Threads share the seeds, and each has a worker process."""

    def __init__(self, options):
        self._options = options
        self._seeds = itertools.islice(itertools.count(options.seed), options.cases)
        self._lock = threading.Lock()
        self.deadline = time.monotonic() + options.seconds
        self.calls, self.answered, self.seconds = Counter(), Counter(), Counter()
        self.failures = {}  # the seeds of each kind

    def _next_seed(self):
        with self._lock:
            return next(self._seeds, None) if time.monotonic() < self.deadline else None

    def work(self):
        with Worker() as worker:
            for seed in iter(self._next_seed, None):
                is_large = self._options.large or seed % _LARGE_EVERY == 0
                case, start = large.draw(seed) if is_large else draw(seed, CALLS), time.monotonic()
                answered, failure = worker.run(case)
                with self._lock:
                    self.calls[case.call] += 1
                    self.answered[case.call] += answered
                    self.seconds[case.call] += time.monotonic() - start
                    is_new = failure and failure.kind not in self.failures
                    if failure:
                        self.failures.setdefault(failure.kind, []).append(seed)
                if is_new:
                    print(report(failure, worker.run, self._options.shrink), flush=True)

    def summary(self):
        yield f"{'call':<12}{'cases':>10}{'answered':>10}{'seconds':>10}"
        for name, count in self.calls.most_common():
            yield f"{name:<12}{count:>10,}{self.answered[name]:>10,}{self.seconds[name]:>10.0f}"
        yield f"{self.calls.total():,} cases; distinct failures: {len(self.failures)}"
        for kind, seeds in self.failures.items():
            yield f"{len(seeds):>6} x {kind} (seeds {', '.join(map(str, seeds[:5]))})"


def main(arguments=None):
    parser = argparse.ArgumentParser(
        "python -m tester", formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    fresh = random.randrange(10**9, 10**12)
    parser.add_argument("--seconds", type=float, default=600, help="start no case after this long")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="worker processes")
    parser.add_argument("--seed", type=int, default=fresh, help="the first seed, fresh each time")
    parser.add_argument("--cases", type=int, help="stop after this many; 1 repeats a seed")
    parser.add_argument("--shrink", type=float, default=30, help="seconds to shrink each failure")
    parser.add_argument("--large", action="store_true", help="only time limits on large graphs")
    options = parser.parse_args(arguments)
    print(f"seeds from {options.seed}", flush=True)
    campaign = Campaign(options)
    with ThreadPoolExecutor(options.jobs) as pool:
        try:
            for job in [pool.submit(campaign.work) for _ in range(options.jobs)]:
                job.result()
        except KeyboardInterrupt:
            campaign.deadline = 0
    print("\n".join(campaign.summary()))
    return 1 if campaign.failures else 0


if __name__ == "__main__":
    sys.exit(main())
