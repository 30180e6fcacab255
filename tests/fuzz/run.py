"""Runs each fuzz target, or the named ones, and prints the lines that it has covered. What they learn stays in build/.

A target's first comment may name its seed files: "Seeds: PATTERN…".
"""
import argparse
import concurrent.futures
import json
import os
import pathlib
import re
import subprocess

import harvest

BUILD = pathlib.Path("build/fuzz")
PLANT_PAGES = "plant-file boiler-room consumers devices gates simulation history panel notifications web protocols " \
              "meters teco wireless fleet"
# The pages whose keywords make a target's dictionary.
PAGES = {"gate": "gates", "periods": "gates", "plant": PLANT_PAGES, "scenario": "simulation plant-file",
         "stored": "history panel", "readings": "tables", "weather": "tables", "mqtt": "wireless", "web": "web"}
# The beginnings of the paths of the code that a target is there for.
SOURCES = {
    "decisions": "db/decisions ui/history/past.c",
    "epsnet": "comms/epsnet/message comms/epsnet/slave comms/ft12",
    "gate": "gates/lexer gates/parse gates/program gates/evaluate gates/cycles gates/feedback gates/explain",
    "mbus": "comms/meters/mbus.c comms/meters/mbus_units comms/meters/mbus_security",
    "meters": "comms/meters/text",
    "modbus": "comms/modbus/slave",
    "modbus_answers": "comms/modbus/frames",
    "mqtt": "comms/mqtt/payload",
    "notify_queue": "regulator/notify/stored regulator/notify/message",
    "obstacles": "solar/horizon",
    "periods": "gates/periods",
    "plant": "core/settings/document core/settings/settings regulator/plant/ loops/settings io/settings io/mapping",
    "promos": "comms/promos/slave comms/promos/memory comms/promos/telegram",
    "readings": "core/readings/",
    "retained_copy": "regulator/take_up",
    "scenario": "regulator/scenario",
    "sentence": "core/language/sentence",
    "stored": "regulator/retained loops/retained core/process/retention",
    "stored_rows": "db/history/readings db/retained_row",
    "weather": "sim/weather/csv sim/weather/epw sim/weather/parse",
    "web": "ui/web/http/parse",
}


def sow(name, corpus):
    corpus.mkdir(parents=True, exist_ok=True)
    named = re.search(r"Seeds: (.*) \*/", pathlib.Path(f"tests/fuzz/{name}.c").read_text())
    files = [path for pattern in (named[1].split() if named else []) for path in sorted(pathlib.Path().glob(pattern))]
    seeds = [path.read_bytes() for path in files] + [text.encode() for text in harvest.seeds(name)]
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)


def write_dictionary(name):
    path = BUILD / f"{name}.dict"
    words = harvest.keywords(PAGES[name].split())
    path.write_text("".join('"' + "".join(f"\\x{byte:02x}" for byte in word.encode()) + '"\n' for word in words))
    return path


def lines_covered(program, name):
    profile = BUILD / f"{name}.profdata"
    subprocess.run(["llvm-profdata", "merge", "-sparse", profile.with_suffix(".profraw"), "-o", profile], check=True)
    summary = subprocess.run(["llvm-cov", "export", "-summary-only", f"-instr-profile={profile}", program],
                             check=True, stdout=subprocess.PIPE).stdout
    files = {os.path.relpath(file["filename"]): file["summary"]["lines"]
             for file in json.loads(summary)["data"][0]["files"]}
    told = f"{sum(lines['covered'] for path, lines in files.items() if not path.startswith('tests/'))} lines"
    own = [lines for path, lines in files.items() if path.startswith(tuple(SOURCES.get(name, "").split()))]
    if own:
        covered, count = (sum(lines[key] for lines in own) for key in ("covered", "count"))
        told += f"; {covered} of its parser's {count}, {100 * covered / count:.0f} %"
    return told


def fuzz(name, seconds):
    program, corpus = BUILD / "tests/fuzz" / name, BUILD / "corpus" / name
    sow(name, corpus)
    options = [f"-dict={write_dictionary(name)}"] if name in PAGES else []
    done = subprocess.run([program, f"-max_total_time={seconds}", "-timeout=10", "-close_fd_mask=3",
                           f"-artifact_prefix={BUILD}/{name}-", *options, corpus],
                          env=dict(os.environ, LLVM_PROFILE_FILE=f"{BUILD}/{name}.profraw"),
                          stderr=subprocess.PIPE, text=True, errors="replace")
    log = done.stderr.splitlines()
    if done.returncode:
        print(f"{name} FAILED", *log[-40:], sep="\n", flush=True)
    else:
        print(f"{name}: {log[-1]}; {lines_covered(program, name)}", flush=True)
    return done.returncode == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=int)
    parser.add_argument("targets", nargs="*")
    arguments = parser.parse_args()
    names = arguments.targets or sorted(path.stem for path in pathlib.Path("tests/fuzz").glob("*.c"))
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        return not all(list(pool.map(lambda name: fuzz(name, arguments.seconds), names)))


raise SystemExit(main())
