"""`check-trace` on 10^6 rounds: memory against a short log, time against only parsing the file."""

import csv
import os
import sys
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from dyadic_search import DyadicSearch


def write_log(path: Path, rounds: int) -> None:
    search, spent = DyadicSearch(0.1, 0.7), Counter[float]()
    with path.open("w") as log:
        print("query,budget,low,high,recommendation", file=log)
        for _ in range(rounds):
            spent[x := search.ask()] += 1
            value, radius = abs(x - 1 / 3), 0.05 / spent[x] ** 0.5
            search.tell(value - radius, value + radius)
            print(x, 1, value - radius, value + radius, search.recommendation, sep=",", file=log)


def check(path: Path) -> tuple[float, int]:
    """The command's CPU seconds and peak resident memory."""
    words = [
        sys.executable,
        "-m",
        "dyadic_verify",
        "check-trace",
        str(path),
        "--domain",
        ".1",
        ".7",
    ]
    _, status, usage = os.wait4(os.posix_spawn(words[0], words, os.environ), 0)
    if status:
        sys.exit("check-trace did not accept the log")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss


def parse_only(path: Path) -> float:
    began = time.process_time()
    with path.open() as log:
        next(log)
        for row in csv.reader(log):
            [*map(Fraction, row)]
    return time.process_time() - began


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        write_log(path, 10**3)
        _, short_memory = check(path)
        write_log(path, 10**6)
        seconds, memory = check(path)
        print(f"peak memory: {memory / short_memory:.2f} times that for 10^3 rounds")
        print(
            f"CPU: {seconds:.0f} s, {seconds / parse_only(path):.1f} times csv and Fraction alone"
        )
