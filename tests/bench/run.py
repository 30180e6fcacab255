"""Measures the figures of docs/performance.md and docs/control.md. Words on the command line select by name."""
import importlib
import pathlib
import sys
import tempfile

HERE = pathlib.Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "system"))
import figures  # noqa: E402

for path in sorted(HERE.glob("bench_*.py")):
    if len(sys.argv) == 1 or any(word in path.stem for word in sys.argv[1:]):
        with tempfile.TemporaryDirectory(prefix="promos-bench-") as folder:
            importlib.import_module(path.stem).measure(pathlib.Path(folder))
print(f"{figures.missed} targets missed")
sys.exit(figures.missed > 0)
