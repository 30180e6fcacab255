import random
import signal
import threading
import time

from harness import Case, Daemon, ask, sql


class Kills(Case):
    def test_200_kills_lose_no_acknowledged_change(self):
        plant = self.plant("[K1]\nvalue = 0\n[AD1]\ninitial = 5\n")
        dice = random.Random(1)
        acknowledged = {"K1": 0, "R1": 0}
        sent = 0
        for kill in range(200):
            daemon = Daemon(plant, self.state)
            self.addCleanup(daemon.finish)
            if kill % 5 == 4:  # somewhere in its start
                time.sleep(dice.uniform(0, 0.05))
                daemon.stop(signal.SIGKILL)
                continue
            with daemon.ready().connect() as client:
                for point, value in acknowledged.items():
                    self.assertTrue(value <= ask(client, do="get", points=[point])["points"][0]["value"] <= sent, daemon.log())
                killer = threading.Timer(dice.uniform(0, 0.08), daemon.process.kill)
                killer.start()
                try:
                    while True:
                        point, sent = dice.choice(list(acknowledged)), sent + 1
                        self.assertNotIn("error", ask(client, do="set", point=point, value=sent))
                        acknowledged[point] = sent
                except (OSError, ValueError):
                    killer.join()
            daemon.process.wait()
        self.assertGreater(min(acknowledged.values()), 50)
        self.assertEqual(sql(self.state, "PRAGMA integrity_check"), [("ok",)])
        self.assertNotRegex(daemon.log(), "damaged")
        self.assertGreaterEqual(*sql(self.state, "SELECT (SELECT max(time) FROM history), max(time) - 60 FROM events")[0])
