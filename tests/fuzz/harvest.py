"""Gathers seeds and keywords from the docs, the examples and the system tests, so that they grow with the product."""
import ast
import pathlib
import re

STATION = "[station]\ntimezone = Europe/Prague\n"
EDGES = ["0", "-1", "1e15", "1e308", "nan", "inf", "65536", "2147483648", "0.0001", "0s", "1ms", "400d", "off", "bad"]


def keywords(pages):
    found = set(EDGES)
    for page in pages:
        quoted = re.findall(r"`([^`\n]{1,40})`", pathlib.Path(f"docs/{page}.md").read_text())
        found.update(quoted, *(re.findall(r"\w+\(?", text) for text in quoted))
    return sorted(found)


def texts():
    for pattern in ("examples/*", "tests/acceptance/*"):
        yield from (path.read_text() for path in sorted(pathlib.Path().glob(pattern)))
    for page in sorted(pathlib.Path("docs").glob("*.md")):
        yield from re.findall(r"^```\w+\n(.*?)^```", page.read_text(), re.M | re.S)
    for test in sorted(pathlib.Path("tests/system").glob("test_*.py")):
        for node in ast.walk(ast.parse(test.read_text())):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield node.value.encode(errors="replace").decode()


def plants():
    """Without comments, which would take most of the mutations."""
    for text in texts():
        if re.search(r"^\[.+\].*\n\w+.* = ", text, re.M):
            yield ("" if "[station]" in text else STATION) + re.sub(r"(?m) +;.*|^;.*\n|^\n", "", text)


def gates():
    for plant in plants():
        yield from re.findall(r"^\[gates\]\n([^[]+)", plant, re.M)


def scenarios():
    for text in texts():
        if re.search(r"^(expect|wait|print) ", text, re.M):
            yield re.sub(r"(?m)^wait .*", "wait 1s", text)


def seeds(target):
    return {"plant": plants, "gate": gates, "scenario": scenarios}.get(target, list)()
