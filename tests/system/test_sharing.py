"""Other programs read and write the database of a controller that is busy writing."""
import concurrent.futures
import subprocess

from harness import Case, ask, promos, sql, until

ROUNDS = 60
WRITES = "SELECT count(*), total(text LIKE 'R1 set to %') FROM events WHERE point = 'R1'"


class Sharing(Case):
    def shell(self, *words, options=""):
        command = ["sqlite3", f"file:{self.state}/promos.db{options}", ".timeout 20000", *words]
        # The manual tells of this refusal, while a shell that may write is just connecting.
        for _ in range(3):
            done = subprocess.run(command, capture_output=True, text=True)
            if "readonly_shm" not in options or "in prepare, attempt to write a readonly" not in done.stderr:
                break
        self.assertEqual(done.stderr, "")
        return done.stdout.strip()

    def read(self, options):
        counts = []
        for _ in range(ROUNDS):
            check, writes = self.shell("PRAGMA integrity_check", WRITES, options=options).split()
            count, sound = map(float, writes.split("|"))
            self.assertEqual((check, count), ("ok", sound))
            counts.append(count)
        self.assertEqual(counts, sorted(counts))

    def add_notes(self):
        for number in range(ROUNDS):
            self.shell(f"INSERT INTO note VALUES ({number})", "PRAGMA wal_checkpoint(PASSIVE)")

    def test_shells_and_an_import_come_and_go(self):
        plant = self.plant("[AD1]\n")
        daemon = self.start(plant)
        daemon.do("set", "R1", -1)
        self.shell("CREATE TABLE note(number)")
        log = self.write("log.csv", "time,AD1\n" + "".join(f"2020-01-{day:02} {hour:02}:00,{day}.{hour:02}\n"
                                                           for day in range(1, 31) for hour in range(24)))
        jobs = [self.add_notes, lambda: self.read(""), lambda: self.read("?mode=ro&readonly_shm=1"),
                lambda: promos("import", plant, log, "--state", self.state)]
        written = 1
        # Alone, each of them finds the controller's index in memory. Together, they mostly find it shared.
        with daemon.connect() as client, concurrent.futures.ThreadPoolExecutor() as pool:
            for group in (jobs[:1], jobs[2:3], jobs):
                running = [pool.submit(job) for job in group]
                while concurrent.futures.wait(running, 0.01).not_done:
                    written += 1
                    self.assertNotIn("error", ask(client, do="set", point="R1", value=written))
                for job in running:
                    job.result()
            until(lambda: ask(client, do="flush") and not (self.state / "promos.db-shm").stat().st_size)
        daemon.stop()
        self.assertEqual(sql(self.state, WRITES), [(written, written)])
        self.assertEqual(sql(self.state, "SELECT count(*) FROM note"), [(2 * ROUNDS,)])
        self.assertEqual(sql(self.state, "SELECT count(*) FROM history_detail WHERE bank = 4"), [(30 * 24,)])
        self.assertEqual(sql(self.state, "PRAGMA integrity_check"), [("ok",)])
        self.assertNotRegex(daemon.log(), "damaged|cannot write")
