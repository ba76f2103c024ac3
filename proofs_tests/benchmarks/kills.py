"""Over 100 kill -9 at random moments. It fails if a journal loses anything that it held."""

import tempfile
from pathlib import Path

from proofs_tests.support.kills import kill_and_resume

RUNS = [("doo", 1, 0.1), ("doo", 4, 0.1), ("stoo", 4, 0.1), ("sharp", 3, 0.0002)]
KILLS = 30


def main():
    for seed, (algorithm, workers, epsilon) in enumerate(RUNS):
        with tempfile.TemporaryDirectory() as folder:
            struck, twice = kill_and_resume(Path(folder), algorithm, workers, epsilon, KILLS, seed)
        print(f"{algorithm}, {workers} at once: {struck} kills, {twice} in flight made again")


if __name__ == "__main__":
    main()
