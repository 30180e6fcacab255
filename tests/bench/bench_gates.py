"""One random network of 500 gates, as a plant file and as straight-line C with no quality, timed in one program."""
import json
import random
import subprocess

from figures import report
from harness import ROOT


def network(dice):
    kinds = ["logic"] * 300 + ["latch"] * 60 + ["delay"] * 60 + ["arithmetic"] * 50 + ["comparison"] * 30
    dice.shuffle(kinds)
    bits = [(f"i{n + 1}", f"in[{n}]") for n in range(96)]
    numbers = [(f"AD{n + 1}", f"ad[{n}]") for n in range(64)]
    for n, kind in enumerate(kinds):
        (a, ca), (b, cb), (x, cx), (y, cy) = dice.choice(bits), dice.choice(bits), dice.choice(numbers), dice.choice(numbers)
        if kind == "logic":
            word, sign = dice.choice([("and", "&"), ("or", "|"), ("xor", "^"), ("and not", "& !")])
            gate, code = f"{a} {word} {b}", f"bit[{n}] = {ca} {sign} {cb};"
        elif kind == "latch":
            gate, code = f"latch({a}, {b})", f"bit[{n}] = ({ca} | bit[{n}]) & !{cb};"
        elif kind == "delay":
            on, off = dice.randint(1, 10), dice.randint(1, 10)
            gate = f"delay({a}, {on}s, {off}s)"
            code = (f"if ({ca} == bit[{n}]) held[{n}] = 0; "
                    f"else if (held[{n}]++ >= ({ca} ? {2 * on} : {2 * off})) {{ bit[{n}] = {ca}; held[{n}] = 0; }}")
        elif kind == "arithmetic":
            sign = dice.choice("+-*")
            gate, code = f"{x} {sign} {y}", f"real[{n}] = {cx} {sign} {cy};"
        else:
            gate, code = f"{x} > {y}", f"bit[{n}] = {cx} > {cy};"
        name = f"{'LY'[n // 250]}{n % 250 + 1}"
        (numbers if kind == "arithmetic" else bits).append((name, f"{'real' if kind == 'arithmetic' else 'bit'}[{n}]"))
        yield f"{name} = {gate}\n", code + "\n"


def measure(folder):
    gates, code = zip(*network(random.Random(1)))
    (folder / "gates.ini").write_text("[gates]\n" + "".join(gates))
    (folder / "network.c").write_text("unsigned char in[96], bit[500]; double ad[64], real[500]; static int held[500];\n"
                                      "void network(void) {\n" + "".join(code) + "}\n")
    subprocess.run(["gcc", "-O2", "-fPIC", "-fvisibility=protected", "-shared", folder / "network.c", "-o", folder / "network.so"], check=True)
    result = json.loads(subprocess.run([ROOT / "build/release/tests/bench/gates", folder / "gates.ini", folder / "network.so"],
                                       check=True, stdout=subprocess.PIPE).stdout)
    report("500 gates as straight-line C", result["plain_ns"], "ns")
    report("500 gates, against straight-line C", result["gates_ns"] / result["plain_ns"], "times", at_most=3)
    report("The whole scan around them, against straight-line C", result["scan_ns"] / result["plain_ns"], "times")
