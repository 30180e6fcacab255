"""Runs the cmocka programs and the system tests side by side. Words on the command line select by file name."""
import argparse
import concurrent.futures
import os
import pathlib
import re
import subprocess
import sys
import time

TESTS = pathlib.Path(__file__).resolve().parent


def jobs(folder, words, emulator):
    build = pathlib.Path(os.environ["PROMOS"]).parent
    found = [(path, [sys.executable, "-B", "-m", "unittest", "discover", "-s", str(path.parent), "-p", path.name])
             for path in sorted((TESTS / (folder or "system")).glob("test_*.py")) if not emulator]
    if not folder:
        found += [(path, emulator + [str(build / path.relative_to(TESTS.parent).with_suffix(""))])
                  for path in sorted(TESTS.rglob("test_*.c"))]
    return [job for job in found if not words or any(word in str(job[0].relative_to(TESTS)) for word in words)]


def run(job):
    path, command = job
    started = time.monotonic()
    environment = dict(os.environ, PYTHONPATH=str(TESTS / "system"))
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              cwd=TESTS.parent, env=environment, timeout=480)
        status, output = done.returncode, done.stdout.decode(errors="replace")
    except subprocess.TimeoutExpired as late:
        status, output = 1, (late.stdout or b"").decode(errors="replace") + "\ntimed out"
    ran = re.search(r"^Ran (\d+) test|(\d+) test\(s\) run", output, re.M)
    total = int(ran.group(1) or ran.group(2)) if ran else 0
    skipped = sum(map(int, re.findall(r"skipped=(\d+)", output)))
    failed = len(set(re.findall(r"^(?:FAIL: |ERROR: |\[  FAILED  \] )([a-z]\w+)", output, re.M)))
    if status or not total:
        failed = max(failed, 1)
        print(output)
    print(f"{'FAIL' if failed else 'ok  '} {path.relative_to(TESTS)}: {total} tests, "
          f"{time.monotonic() - started:.1f} s", flush=True)
    return max(total - failed - skipped, 0), failed, skipped


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", help="run only the Python tests of this folder")
    parser.add_argument("--emulator", nargs=1, default=[], help="run only the cmocka programs, through this one")
    parser.add_argument("words", nargs="*")
    arguments = parser.parse_args()
    # System tests spend most of their time waiting for a daemon, so more run at once than there are cores.
    with concurrent.futures.ThreadPoolExecutor(2 * os.cpu_count()) as pool:
        results = list(pool.map(run, jobs(arguments.folder, arguments.words, arguments.emulator)))
    passed, failed, skipped = (sum(result[i] for result in results) for i in range(3))
    print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))
    return 1 if failed or not passed else 0


sys.exit(main())
