import os
import shutil
import sqlite3
import subprocess
from unittest import mock

from harness import ROOT, Case, promos, sql, until
from terminal import Terminal

PLANT = """[panel]
language = cs
[R1]
name = boiler
[h1]
input = boiler
above = 90
alarm = yes
[h2]
input = boiler
above = 95
alarm = yes
text = boiler over 7
"""


class Czech(Case):
    def alarmed(self):
        daemon = self.start(self.plant(PLANT))
        daemon.do("set", "boiler", "99")
        until(lambda: len(sql(self.state, "SELECT * FROM events WHERE kind = 'alarm'")) == 2, "two stored alarms")
        return daemon

    def test_commands_speak_czech_only_when_asked(self):
        daemon = self.alarmed()
        for words, english, czech in [(["status"], "boiler over 90", "boiler nad 90"),
                                      (["events"], "h1: boiler over 90", "h1: boiler nad 90"),
                                      (["why", "h1"], "on while its input over 90", "sepnuto, dokud je vstup nad 90")]:
            with mock.patch.dict(os.environ, LANG="cs_CZ.UTF-8", LANGUAGE="cs"):
                self.assertIn(english, daemon.do(*words).stdout)
            self.assertIn(czech, daemon.do(*words, "--language", "cs").stdout)
            with mock.patch.dict(os.environ, PROMOS_LANGUAGE="cs", LC_ALL="C"):
                self.assertIn(czech, daemon.do(*words).stdout)
                self.assertIn(english, daemon.do(*words, "--language", "en").stdout)
                as_json = daemon.do(*words, "--json").stdout
                self.assertIn(english, as_json)
                self.assertNotIn(czech, as_json)
            self.assertIn("--language", daemon.do(*words, "--language", "de", status=2).stderr)
        self.assertIn("boiler over 7", daemon.do("status", "--language", "cs").stdout)
        self.assertIn(("h1: boiler over 90",), sql(self.state, "SELECT text FROM events"))
        self.assertEqual(daemon.do("events", "--la", "1").stdout, daemon.do("events", "--last", "1").stdout)

    def test_the_keypad_shows_alarms_and_events_in_its_language(self):
        self.alarmed()
        panel = Terminal(self.folder / "tmux", "panel", "--state", self.state)
        self.addCleanup(panel.close)
        panel.see("PORUCHA h1").see("boiler nad 90").keys("l").see("boiler over 90").keys("l Enter")
        panel.see("PORUCHA h2").see("boiler over 7").keys("Enter").see("Zamčeno")
        until(lambda: len(sql(self.state, "SELECT * FROM events WHERE kind = 'ack'")) == 2, "the acknowledgements")
        panel.keys("Enter").see("HLAVNÍ NABÍDKA").keys("9 2").see("h2 kvitováno")
        panel.keys("Down").see("h1 kvitováno: boiler").see("nad 90")

    def test_events_of_the_first_release_are_czech(self):
        self.state.mkdir()
        db = sqlite3.connect(self.state / "promos.db")
        db.executescript((ROOT / "tests/formats/1/promos.sql").read_text())
        db.close()
        shown = promos("events", "--state", self.state, "--language", "cs").stdout
        for text in ["spuštěno, verze 0.1.0", "revize 2: TUP1 nastaveno na 57", "h1 odeznělo, nekvitováno: P2 sepnuto",
                     "ukončeno, výstupy v bezpečném stavu"]:
            self.assertIn(text, shown)

    def test_the_check_names_what_is_missing_or_mismatched(self):
        shutil.copytree(ROOT / "po", self.folder / "po")
        self.write("Makefile", "FOLDERS := .\n")
        self.write("new.c", 'void f() { SAY("New screen"); event_log(e, k, p, "", "%s leaks", on ? "a pipe" : x); }\n')
        with open(self.folder / "po/cs.po", "a") as catalogue:
            catalogue.write('\nmsgid "%d pumps"\nmsgstr "%s čerpadel"\n')
        done = subprocess.run([ROOT / "tools/check-translations"], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 1)
        for text in ["'New screen' is missing", "'%s leaks' has no pattern", "'a pipe' of", "has other conversions"]:
            self.assertIn(text, done.stderr)
