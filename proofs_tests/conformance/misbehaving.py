"""A program that breaks the protocol in the way that its first argument names.

It needs nothing but the standard library, so that it starts quickly.
"""

import os
import signal
import subprocess
import sys
import time

FIRST_REPLY = '{"x":["1/2"],"alpha":"1"}'
SLEEPER = [sys.executable, "-c", "import time; time.sleep(600)"]


def crash():
    print(FIRST_REPLY, flush=True)
    input()
    sys.exit("index 2 is out of range")


def killed():
    os.kill(os.getpid(), signal.SIGKILL)


def hang():
    time.sleep(600)


def no_line_feed():
    print(FIRST_REPLY, end="", flush=True)
    hang()


def flood():
    while True:
        sys.stdout.write("x" * 2**16)


def flood_the_log():
    while True:
        sys.stderr.write("working\n" * 1000)


def say():
    sys.stdout.buffer.write(os.fsencode(sys.argv[2]) + b"\n")
    sys.stdout.flush()
    sys.stdin.read()


def breed():
    """Starts helpers in each way that a program might, notes their ids, and then misbehaves."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    ways = [quiet]
    if sys.platform == "linux":
        ways += [quiet | {"process_group": 0}, {"start_new_session": True}]
        ways += [quiet | {"start_new_session": True}] * (sys.argv[3] == "hang")
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    helpers = [subprocess.Popen(SLEEPER, **way) for way in ways]
    with open(sys.argv[2], "a") as file:
        print(os.getpid(), *(helper.pid for helper in helpers), file=file)
    if sys.argv[3] == "hang":
        hang()
    elif sys.argv[3] == "rubbish":
        print("rubbish", flush=True)
        hang()


if __name__ == "__main__":
    input()
    globals()[sys.argv[1]]()
