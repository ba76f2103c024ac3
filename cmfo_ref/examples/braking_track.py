"""Stands in for a test track, which runs tests that cmfo cannot start itself.

python braking_track.py random 40 tests.csv    writes a campaign of 40 random tests
python braking_track.py fill plan.csv          runs the tests of a plan, and fills in its values
"""

import argparse
import csv
import random
import runpy
import tomllib
from pathlib import Path

PROBLEM = tomllib.loads(Path(__file__).with_name("braking.toml").read_text(encoding="utf-8"))
least_gap = runpy.run_path(str(Path(__file__).with_name("braking.py")))["least_gap"]


def random_tests(count: int) -> list[dict[str, str]]:
    """The same tests on every call, so that the manual can show their result."""
    draw, tests = random.Random(1).uniform, []
    for number in range(1, count + 1):
        test = {"test": f"T-{number:03}"}
        for name, variable in PROBLEM["variables"].items():
            test[name] = f"{draw(variable['low'], variable['high']):.2f}"
        tests.append(test | {"accuracy": str(PROBLEM["objective"]["accuracy"])})
    return tests


def run(tests: list[dict[str, str]], path: Path, mode: str) -> None:
    for test in tests:
        x = [float(test[name]) for name in PROBLEM["variables"]]
        # The solver's error is at most half of the accuracy, and printing adds far less.
        test["value"] = f"{least_gap(x, float(test['accuracy'])):.5f}"
    with path.open(mode, newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, list(tests[0]))
        table.writeheader()
        table.writerows(tests)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    jobs = parser.add_subparsers(dest="job", required=True)
    campaign = jobs.add_parser("random")
    campaign.add_argument("count", type=int)
    for job in campaign, jobs.add_parser("fill"):
        job.add_argument("file", type=Path)
    given = parser.parse_args()
    if given.job == "random":
        run(random_tests(given.count), given.file, "x")
    else:
        lines = given.file.read_text(encoding="utf-8-sig").splitlines()
        run(list(csv.DictReader(lines)), given.file, "w")


if __name__ == "__main__":
    main()
