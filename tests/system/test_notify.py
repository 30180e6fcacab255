"""Notifications, against Python's HTTP server and aiosmtpd."""
import os
import pathlib
import signal
import socket

from broker import make_certificate
from harness import Case, promos, until
from receivers import MailServer, Webhook, tls_context

ALARM = '[h1]\ninput = P1\ntext = Flood "B" <b>\n'


def targets(daemon):
    return {target["target"]: target for target in daemon.status()["notify"]}


class Notify(Case):
    def hook(self, *arguments):
        return self.enterContext(Webhook(*arguments))

    def certificate(self):
        make_certificate(self.folder, "server")
        return tls_context(self.folder, "server"), f"ca_file = {self.folder}/server.pem\n"

    def send_test(self, keys, status=0):
        done = promos("notify", self.plant("[notify a]\n" + keys), status=status)
        self.assertNotIn("s3cret", done.stdout + done.stderr)
        return done.stderr

    def test_an_alarm_its_clearing_and_a_start_arrive_past_a_stalling_target_and_a_proxy(self):
        hook, proxy = self.hook(), self.hook()
        stalling = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        port = stalling.getsockname()[1]
        plant = self.plant(f"{ALARM}[notify post]\nurl = http://127.0.0.1:{port}\ntimeout = 5m\n"
                           f"[notify mail]\nurl = smtp://127.0.0.1:{port}\nto = a@example.org\ntimeout = 5m\n"
                           f"[notify office]\nurl = {hook.url}\nheartbeat = 1s\n")
        daemon = self.start(plant, env={**os.environ, "http_proxy": proxy.url, "no_proxy": "", "NO_PROXY": ""})
        daemon.do("set", "P1", "1")
        self.assertEqual(until(lambda: hook.notices("alarm"))[0]["alarm"], "h1")
        daemon.do("set", "P1", "0")
        until(lambda: hook.notices("clear") and hook.notices("heartbeat"))
        self.assertIn('Test: h1 cleared: Flood "B" <b>', "".join(body["text"] for body in hook.accepted))
        self.assertEqual((len(hook.notices("restart")), proxy.accepted), (1, []))
        self.assertEqual(hook.headers["Content-Type"], "application/json")
        self.assertEqual([targets(daemon)[name]["queued"] for name in ("post", "mail")], [3, 3])
        self.assertEqual(daemon.stop(), 0)

    def test_the_queue_and_an_escalation_outlive_an_outage_and_a_kill(self):
        hook, chief = self.hook(), self.hook()
        hook.status = 503
        url = self.write("url", f"{hook.url}/s3cret\n")
        plant = self.plant(f"{ALARM}[notify office]\nurl_file = {url}\n"
                           f"[notify chief]\nurl = {chief.url}\nescalate_after = 2s\nlanguage = cs\n")
        daemon = self.start(plant)
        until(lambda: targets(daemon)["office"]["last_error"] == "the server answers 503")
        shown = daemon.do("status", "--language", "cs").stdout
        self.assertIn("server odpovídá 503", shown)
        self.assertNotIn("s3cret", shown + daemon.log())
        daemon.do("set", "P1", "1")
        until(lambda: "Flood" in (self.state / "notify-queue").read_text())
        daemon.stop(signal.SIGKILL)
        hook.status = 200
        self.start(plant)
        until(lambda: hook.accepted and chief.accepted)
        self.assertEqual(hook.accepted[0]["notices"][0], hook.refused[0]["notices"][0])
        self.assertIn('h1: Flood "B" <b>', hook.accepted[0]["text"])
        self.assertIn("restarted after a crash", hook.accepted[0]["text"])
        self.assertEqual(chief.accepted[0]["notices"][0]["text"], 'h1 není kvitováno: Flood "B" <b>')

    def test_reloads_add_change_and_remove_targets_and_only_they_load_libcurl(self):
        wrong, right = self.hook(), self.hook()
        wrong.status = 404
        alarms = "".join(f"[h{n}]\ninput = P1\ntext = Zone {n}.\n" for n in range(1, 41))
        daemon = self.start(self.plant(alarms))
        self.assertNotIn("libcurl", pathlib.Path(f"/proc/{daemon.process.pid}/maps").read_text())
        daemon.do("config", "apply", self.plant(f"{alarms}[notify a]\nurl = {wrong.url}\n"))
        daemon.do("set", "P1", "1")
        until(lambda: wrong.refused)
        daemon.do("config", "apply", self.plant(f"{alarms}[notify a]\nurl = {right.url}\n"))
        until(lambda: targets(daemon)["a"]["state"] == "ok")
        self.assertEqual([body["text"].count("Zone") for body in right.accepted], [40])
        daemon.do("config", "apply", self.plant(alarms))
        until(lambda: not targets(daemon) and not (self.state / "notify-queue").exists())

    def test_a_queue_that_cannot_be_stored_is_sent_all_the_same_and_survives_in_memory(self):
        hook = self.hook()
        hook.status = 500
        (self.state / "notify-queue.new").mkdir(parents=True)
        (self.state / "notify-queue").write_text('{"format":1,"targ')
        daemon = self.start(plant := self.plant(f"[notify a]\nurl = {hook.url}\n"))
        until(lambda: hook.refused and "their queue is not on the disk" in daemon.log())
        self.assertIn("notify-queue cannot be read", daemon.log())
        daemon.stop()
        hook.status = 200
        (self.state / "notify-queue.new").rmdir()
        self.start(plant)
        self.assertEqual(len(until(lambda: hook.notices("restart"))), 2)

    def test_no_text_breaks_out_of_a_mail(self):
        server = self.enterContext(MailServer())
        text = "Žluťoučký kůň =?utf-8?Q?=0ABcc:_x?= \u2028Bcc: x@example.org \u0085. úpěl ďábelské ódy"
        daemon = self.start(self.plant(f"[h1]\ninput = P1\ntext = {text}\n[notify a]\nurl = {server.url}\n"
                                       "to = a@example.org, nobody@example.org b@example.org\nevents = alarm\n"))
        daemon.do("set", "P1", "1")
        mail, = until(lambda: server.mails)
        shown = "Test: h1: " + text.replace("\u0085", "?")
        self.assertEqual((mail["Subject"], mail.defects), (shown, []))
        self.assertIn(shown, mail.get_content())
        self.assertEqual(mail.keys(), ["Date", "From", "To", "Message-ID", "Subject", "Auto-Submitted", "MIME-Version",
                                       "Content-Type", "Content-Transfer-Encoding"])
        self.assertEqual([defect for header in mail.values() for defect in header.defects], [])
        self.assertEqual(mail.envelope.rcpt_tos, ["a@example.org", "b@example.org"])
        until(lambda: "is not reached: the server answers 550 for nobody@example.org" in daemon.log())
        target, = daemon.status()["notify"]
        self.assertEqual((target["state"], target["queued"]), ("failing", 0))
        self.assertTrue(mail.envelope.content.isascii())
        self.assertLessEqual(max(map(len, mail.envelope.content.splitlines())), 76)

    def test_mail_logs_in_under_verified_tls(self):
        context, ca = self.certificate()
        password = self.write("password", "s3cret word\r\n")
        login = f"to = a@example.org\nuser = station\npassword_file = {password}\n"
        for option in ("tls_context", "ssl_context"):
            server = self.enterContext(MailServer(**{option: context}))
            self.assertIn("certificate is not trusted", self.send_test(f"url = {server.url}\n{login}", 1))
            self.send_test(f"url = {server.url}\n{login}{ca}language = cs\n")
            mail, = server.mails
            self.assertEqual((mail["Subject"], mail.encrypted, server.logins), ("Test: toto je zkouška oznámení", 1, 1))
        plain = self.enterContext(MailServer())
        self.assertIn("not offer STARTTLS", self.send_test(f"url = {plain.url}\n{login}starttls = required\n", 1))
        self.assertEqual(plain.logins, 0)
        self.assertIn("answers 550 for nobody@example.org",
                      self.send_test(f"url = {plain.url}\nto = a@example.org nobody@example.org\n", 1))
        password.write_text("s3cret but wrong")
        self.assertIn("refuses the login", self.send_test(f"url = {plain.url}\n{login}", 1))

    def test_a_webhook_takes_secrets_from_files_and_the_test_tells_causes(self):
        context, ca = self.certificate()
        hook = self.hook(context)
        url = self.write("url", f"{hook.url}/s3cret?a=1\n")
        keys = (f"url_file = {url}\ntoken_file = {self.write('token', 's3cret-token')}\n"
                f"header_file = {self.write('headers', 'X-Key: s3cret-key')}\n")
        self.assertIn("certificate is not trusted", self.send_test(keys, 1))
        self.send_test(keys + ca)
        self.assertEqual((hook.path, hook.headers["Authorization"], hook.headers["X-Key"]),
                         ("/s3cret?a=1", "Bearer s3cret-token", "s3cret-key"))
        hook.status = 307
        self.assertIn("redirects are not followed", self.send_test(keys + ca, 1))
        self.assertEqual(len(hook.refused), 1)
        closed = self.enterContext(socket.socket())
        closed.bind(("127.0.0.1", 0))
        for content, cause in ((f"http://127.0.0.1:{closed.getsockname()[1]}/s3cret", "Connection refused"),
                               (f"file://{self.folder}/s3cret", "must begin with"), ("", "is empty"),
                               (f"{hook.url}\ns3cret", "more than one line")):
            url.write_text(content)
            self.assertIn(cause, self.send_test(keys, 1))

    def test_check_names_mistakes_and_neither_it_nor_a_scenario_sends(self):
        errors = self.errors("[notify a]\nurl = smtp://localhost\n[notify b]\nurl = http://u:s3cret@localhost\n"
                             "[notify c]\nurl = http://a.invalid\ntoken_file = t\nalarms = stor\nevents = alarms\n"
                             "[notify d]\nurl = smtp://localhost\nto = <a@example.org>\n")
        for part in (':5: [notify a] url: mail needs the key "to"', "holds a login", "in the clear", "c] alarms:",
                     'did you mean "alarm"', "not a bare address"):
            self.assertIn(part, errors)
        self.assertNotIn("s3cret", errors)
        hook = self.hook()
        self.scenario(f"{ALARM}[notify a]\nurl = {hook.url}\n", "set P1 1\nwait 1m\nexpect h1 1\n")
        self.assertEqual(hook.accepted, [])
