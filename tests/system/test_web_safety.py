import concurrent.futures
import contextlib
import ctypes
import itertools
import json
import select
import signal
import socket
import ssl
import subprocess
import threading

from harness import STATION, ask, promos, promos_json, until
from receivers import Webhook
from web_client import PAGE, PASSWORD, WebCase, basic, call, hashed, log_in, web_sections
from wires import free_port

SMALL = STATION + "[AD1]\nname = outdoor\n"


def is_closed(client):
    with contextlib.suppress(ConnectionError):
        return select.select([client], [], [], 0)[0] and not client.recv(1 << 20)
    return True


def request(path, headers):
    return (f"GET {path} HTTP/1.1\r\n" + "".join(f"{name}: {value}\r\n" for name, value in headers.items()) +
            "\r\n").encode()


class Safety(WebCase):
    def connect(self, sent=b"", source="127.0.0.1"):
        client = self.enterContext(socket.create_connection(("127.0.0.1", self.port), 30, (source, 0)))
        with contextlib.suppress(ConnectionError):
            client.sendall(sent)
        return client

    def test_the_plant_file_refuses_what_is_unsafe(self):
        server = "[server web]\nprotocol = http\nlisten = tcp://%s:8080\n"
        for text, cause in [(server % "0.0.0.0", "behind_proxy"), (server % "[::]", "behind_proxy"),
                            (server % "127.example.org", "not a name"),
                            (server % "127.0.0.1" + "cert_file = a\n", "both"),
                            ("[user a]\nrole = viewer\n", "password"),
                            ("[user a]\nrole = viewer\npassword = hunter22\n", "expected a hash"),
                            (f"[user a]\nrole = viewer\npassword = {hashed(PASSWORD)[:-1]}\n", "cut short"),
                            (f"[user a:b]\nrole = viewer\npassword = {hashed(PASSWORD)}\n", "colon")]:
            errors = self.errors(text)
            self.assertIn(cause, errors)
            self.assertNotIn("hunter22", errors)
        proxied = self.plant(server % "0.0.0.0" + "behind_proxy = yes\n")
        self.assertIn("nobody can log in", promos("check", proxied).stderr)
        self.assertIn("at least 8", promos("password", stdin="short\n", status=1).stderr)

    def test_a_cookie_is_guarded_and_another_site_can_change_nothing(self):
        self.serve(plant=SMALL)
        for path in ["/index.html", "/dygraph.js", "/nothing", "/api/nothing", "/../api/status",
                     "/login.html/../index.html"]:
            self.assertIn("Basic", self.ask({}, "GET", path, status=401).headers["WWW-Authenticate"])
        self.assertNotIn("WWW-Authenticate", self.ask(PAGE, "GET", "/api/status", status=401).headers)
        answer = self.ask(PAGE, "POST", "/api/login", {"user": "technician", "password": PASSWORD})
        self.assertRegex(answer.headers["Set-Cookie"],
                         r"=\w{40}; Path=/; Max-Age=43200; HttpOnly; SameSite=Strict$")
        self.assertRegex(answer.headers["Content-Security-Policy"], "^default-src 'self';.*frame-ancestors 'none'")
        page, program = log_in(self.port, "technician"), basic("technician")
        self.assertIn("Dygraph", self.ask(page, "GET", "/dygraph.js").text)
        change = "POST", "/api/requests/set", {"point": "P1", "value": 1}
        for headers in [{"Cookie": page["Cookie"], "Content-Type": "application/json"},
                        {**page, "Content-Type": "text/plain"},
                        {**program, "Content-Type": "text/plain"}] + [
                {**login, name: value} for login in (page, program) for name, value in [
                    ("Origin", "http://example.org"), ("Origin", "null"), ("Origin", "http://127.0.0.1:1"),
                    ("Sec-Fetch-Site", "same-site")]]:
            self.ask(headers, *change, status=403)
        form = {**program, "Content-Type": "application/x-www-form-urlencoded"}
        self.ask(form, "POST", "/api/requests/ack", b"", 403)
        self.assertEqual(self.daemon.get("P1"), 0)
        self.ask({**page, "Origin": f"http://127.0.0.1:{self.port}", "Sec-Fetch-Site": "same-origin"}, *change)
        self.assertEqual(self.daemon.get("P1"), 1)
        self.ask(page, "POST", "/api/logout")
        self.ask(page, "GET", "/api/status", status=401)
        self.daemon.do("config", "set", "server web", "session_time", "1s")
        page = log_in(self.port, "viewer")
        until(lambda: call(self.port, "GET", "/api/session", headers=page).status == 401, "the session to expire")

    def test_users_and_the_listener_change_without_a_restart(self):
        crypt = ctypes.CDLL("libcrypt.so.1").crypt
        crypt.restype = ctypes.c_char_p
        yescrypt = crypt(PASSWORD.encode(), b"$y$j75$abcdefghijklmnop$").decode()
        self.serve(plant=SMALL, more=f"[user Žofie]\nrole = viewer\npassword = {yescrypt} ; of mkpasswd\n")
        pages = {user: log_in(self.port, user) for user in ("viewer", "operator", "technician", "Žofie")}
        self.daemon.do("password", "viewer", stdin="a new one \n")
        self.daemon.do("config", "set", "user operator", "role", "viewer")
        self.ask(pages["Žofie"], "GET", "/api/session")
        self.path.write_text(self.path.read_text().split("[user Žofie]")[0])
        self.daemon.do("config", "apply")
        for user in "viewer", "operator", "Žofie":
            self.ask(pages[user], "GET", "/api/session", status=401)
        self.ask("viewer", "GET", "/api/session", status=401)
        self.ask(basic("viewer", "a new one "), "GET", "/api/session")
        old, new = self.port, free_port()
        self.ask(pages["technician"], "POST", "/api/requests/set_key",
                 {"section": "server web", "key": "listen", "value": f"tcp://127.0.0.1:{new}"})
        self.assertEqual(call(new, "GET", "/api/session", headers=basic("operator")).json["role"], "viewer")
        self.assertRaises(ConnectionRefusedError, call, old, "GET", "/")

    def test_tls_waits_for_its_certificate_and_takes_up_a_renewed_one(self):
        cert, key = self.folder / "cert.pem", self.folder / "key.pem"
        self.serve(f"cert_file = {cert}\nkey_file = {key}", plant=SMALL)
        self.assertIn("web cannot listen: cert_file: No such file", self.daemon.do("status", status=None).stdout)

        def try_login():
            with contextlib.suppress(OSError):
                return call(self.port, "POST", "/api/login", {"user": "viewer", "password": PASSWORD}, PAGE,
                            ssl.create_default_context(cafile=cert))
        for _ in range(2):
            subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
                            "-nodes", "-subj", "/CN=test",
                            "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert],
                           check=True, capture_output=True)
            self.assertRegex(until(try_login, "the certificate").headers["Set-Cookie"], "; Secure$")
        self.assertRaises(OSError, call, self.port, "GET", "/api/status", headers=basic("viewer"))
        self.assertIn("Dygraph", call(self.port, "GET", "/dygraph.js", None, basic("viewer"),
                                      ssl.create_default_context(cafile=cert)).text)

    def test_wrong_passwords_lock_nobody_out(self):
        self.serve(plant=SMALL)
        over, new = threading.Event(), itertools.count()

        def guess(user):
            statuses = {call(self.port, "GET", "/api/status", headers=basic(user, "the same")).status}
            while not over.is_set():
                statuses.add(call(self.port, "POST", "/api/login", {"user": user, "password": str(next(new))}).status)
            return statuses
        with concurrent.futures.ThreadPoolExecutor(12) as pool:
            guesses = [pool.submit(guess, user) for user in ["operator", "typed-in-the-wrong-field"] * 6]
            try:
                until(lambda: "wrong password from 127.0.0.1" in self.daemon.log(), "the event")
                for headers in [PAGE, {}] * 5:
                    self.connect(request("/", {**headers, **basic("operator", "x")})).close()
                self.ask(log_in(self.port, "operator"), "GET", "/api/status")
            finally:
                over.set()
        self.assertEqual([done.result() for done in guesses], [{401}] * 12)
        self.assertEqual(self.daemon.log().count("wrong password"), 1)
        self.assertNotIn("wrong-field", self.daemon.log())
        self.daemon.do("password", "operator", stdin="the same\n")
        self.ask(basic("operator", "the same"), "GET", "/api/session")

    def test_a_burst_of_guesses_from_the_users_own_address_does_not_go_first(self):
        self.serve(plant=SMALL)
        guesses = [self.connect(request("/api/status", basic("operator", number))) for number in range(100)]
        until(lambda: self.daemon.status()["servers"][0]["requests"] == 100, "the guesses to arrive")
        self.ask("operator", "GET", "/api/session")
        self.assertLess(len(select.select(guesses, [], [], 0)[0]), 50)

    def test_behind_a_proxy_a_guesser_displaces_only_its_own_connections(self):
        self.serve("behind_proxy = yes\nmax_clients = 8", plant=SMALL)
        other = self.connect(request("/api/status", {"X-Forwarded-For": "192.0.2.2"}))
        self.assertIn(b" 401 ", other.recv(4096))
        for number in range(20):
            self.connect(request("/api/status", {"X-Forwarded-For": "192.0.2.1", **basic("operator", number)}))
            until(lambda: self.daemon.status()["servers"][0]["requests"] == number + 2, "the guess to arrive")
        other.sendall(request("/api/session", {"X-Forwarded-For": "192.0.2.2", **basic("operator")}))
        self.assertIn(b" 200 ", other.recv(4096))

    def test_a_program_that_has_shut_its_sending_half_is_answered(self):
        self.serve(plant=SMALL)
        client = self.connect(request("/api/events", basic("viewer")) + request("/dygraph.js", basic("viewer")))
        client.shutdown(socket.SHUT_WR)
        with client.makefile("rb") as answers:
            text = answers.read().decode()
        self.assertIn('{"events":[', text)
        self.assertTrue(text.endswith(self.ask("viewer", "GET", "/dygraph.js").text))

    def test_no_request_gets_through_inside_a_body_of_doubtful_length(self):
        self.serve(plant=SMALL)
        inner = request("/login.html", {})
        for length in (b"Content-Length: 0\r\nContent-Length: %d" % len(inner), b"Content-Length : %d" % len(inner),
                       b"Transfer-Encoding: identity"):
            client = self.connect(b"POST /api/login HTTP/1.1\r\n%s\r\n\r\n%s" % (length, inner))
            with client.makefile("rb") as answers:
                self.assertIn(b" 400 ", answers.readline())
                self.assertNotIn(b"HTTP/1.1", answers.read())

    def test_stalled_requests_do_not_keep_a_larger_one_out(self):
        self.serve(plant=SMALL)
        for _ in range(100):
            self.connect(b"POST /api/login HTTP/1.1\r\nContent-Length: 99999\r\n\r\n" + b" " * 20600)
        self.daemon.scans(2)
        self.ask("technician", "POST", "/api/plant/check", {"text": SMALL + "; a comment\n" * 4000})

    def test_the_address_is_the_one_that_the_proxy_added(self):
        self.serve("behind_proxy = yes", plant=SMALL)
        body = json.dumps({"user": "viewer", "password": PASSWORD}).encode()
        forged, added = b"X-Forwarded-For: 192.0.2.66\r\n", b"X-Forwarded-For: 192.0.2.1\r\n"
        for rest in (b"%s%sContent-Length: %d\r\n\r\n%s" % (forged, added, len(body), body),
                     b"%sTransfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n%s\r\n" % (added, len(body), body, forged)):
            self.assertIn(b" 200 ", self.connect(b"POST /api/login HTTP/1.1\r\n" + rest).recv(4096))
        self.assertIn("logged in from 192.0.2.1 ", self.daemon.log())
        self.assertNotIn("192.0.2.66", self.daemon.log())

    def test_only_a_technician_is_told_hosts_and_paths(self):
        nobody, link = f"127.0.0.1:{free_port()}", "see https://wiki.example/flood or /notes"
        self.serve(plant=STATION + f"[h1]\ninput = P1\ntext = {link}\n"
                   f"[device io]\ndriver = modbus\nlink = tcp://{nobody}\n[AD1]\ndevice = io\naddress = input 0\n"
                   f"[device f]\ndriver = file\n[AD2]\ndevice = f\naddress = {self.folder}/a private/t\n"
                   f"[notify m]\nurl = http://{nobody}\ntoken_file = private-token\n"
                   f"[mqtt]\nbroker = tcp://{nobody}\ntopic = t\nuser = u\npassword_file = private-password\n")
        self.daemon.do("config", "set", "AD2", "address", f"{self.folder}/b private/t")
        self.daemon.do("config", "apply", self.write("private.ini", self.path.read_text() + "[AD3]\n"))
        self.daemon.do("config", "set", "notify m", "token_file", "private-key")
        self.daemon.stop()
        self.daemon = self.start(self.path)
        self.daemon.do("set", "P1", 1)
        self.path.write_text("[private]\n")
        self.daemon.process.send_signal(signal.SIGHUP)
        until(lambda: {"h1", "io", "f", "plant-file"} <= {alarm["alarm"] for alarm in self.daemon.status()["alarms"]})
        self.daemon.do("ack")
        self.daemon.do("events")
        for path in "/api/status", "/api/alarms", "/api/events", "/api/why/h1", "/api/why/AD1", "/metrics":
            for user, language in ("viewer", "en"), ("operator", "cs"):
                text = self.ask(user, "GET", f"{path}?language={language}").text
                self.assertNotRegex(text, f"private|127.0.0.1|{self.folder}", path)
                self.assertEqual(link in text, path not in ("/api/why/AD1", "/metrics"), path)
        self.assertIn("device is silent: <hidden>: Connection refused", self.ask("viewer", "GET", "/api/alarms").text)
        for path in "/api/status", "/api/events":
            self.assertRegex(self.ask("technician", "GET", path).text, f"tcp://{nobody}.*{self.path}|"
                             f"{self.path}.*tcp://{nobody}")

    def test_no_secret_of_the_plant_file_reaches_the_log_or_a_target(self):
        hook = self.enterContext(Webhook())
        self.serve(plant=SMALL, more=f"[notify office]\nurl = {hook.url}\n")
        self.daemon.do("config", "set", "user viewer", "password", hashed("another one"))
        self.daemon.do("config", "set", "notify office", "url", f"{hook.url}/T0KEN")
        self.path.write_text(self.path.read_text() + "password hunter2\n")
        self.daemon.process.send_signal(signal.SIGHUP)
        notice, = until(lambda: hook.notices("alarm"))
        self.assertIn('not "password <hidden>"', notice["text"])
        self.assertNotRegex(self.daemon.log(), r"\$6\$|T0KEN|hunter2")

    def test_first_start_does_not_bring_an_old_password_back(self):
        self.serve(plant=SMALL)
        self.daemon.do("password", "viewer", stdin="a new one\n")
        with self.daemon.connect() as client:
            self.assertNotIn("error", ask(client, do="first_start"))
        self.ask(basic("viewer", "a new one"), "GET", "/api/session")

    def test_behind_a_proxy_its_headers_are_believed(self):
        self.serve(plant=SMALL)
        proxy = {**PAGE, "X-Forwarded-For": "192.0.2.1, 192.0.2.7", "X-Forwarded-Proto": "https"}
        login, origin = {"user": "viewer", "password": PASSWORD}, {"Origin": "https://boilers.example"}
        self.assertNotIn("Secure", self.ask(proxy, "POST", "/api/login", login).headers["Set-Cookie"])
        proxy |= {"X-Forwarded-Host": "boilers.example"}
        self.ask(proxy | origin, "POST", "/api/login", login, 403)
        self.daemon.do("config", "set", "server web", "behind_proxy", "yes")
        self.assertIn("; Secure", self.ask(proxy | origin, "POST", "/api/login", login).headers["Set-Cookie"])
        self.ask(proxy | {"Origin": "https://other.example"}, "POST", "/api/login", login, 403)
        events = promos_json("events", "--kind", "access", "--state", self.state)["events"]
        self.assertEqual([event["text"] for event in events], ["logged in from 127.0.0.1", "logged in from 192.0.2.7"])

    def test_stalled_and_oversized_clients_give_way(self):
        self.serve("max_clients = 8\nidle_timeout = 1h", plant=SMALL)
        neighbour = self.connect(source="127.0.0.2")
        stalled = [self.connect(b"GET / HTTP/1.1\r\nHost: ") for _ in range(20)]
        page = log_in(self.port, "viewer")
        until(lambda: sum(not is_closed(client) for client in stalled) <= 7, "places to be freed")
        self.assertFalse(is_closed(neighbour))
        self.assertIn(b" 413 ", self.connect(b"PUT /api/plant HTTP/1.1\r\nContent-Length: 2000000\r\n\r\n").recv(100))
        self.assertIn(b" 400 ", self.connect(b"GET / HTTP/1.1\r\nA: " + b"a" * 9000 + b"\r\n\r\n").recv(100))
        senders = [self.connect(b"PUT /api/plant HTTP/1.1\r\nContent-Length: 1000001\r\n\r\n" + b" " * 1000000)
                   for _ in range(4)]
        until(lambda: sum(map(bool, map(is_closed, senders))) >= 2, "memory to be freed")
        for _ in range(6):
            self.connect(request("/api/history?points=AD1&from=0", page)).close()
        self.ask(page, "GET", "/api/history?points=AD1")
        self.daemon.do("config", "set", "server web", "idle_timeout", "1s")
        until(lambda: is_closed(neighbour), "the idle to be dropped")

    def test_a_taken_port_is_an_alarm(self):
        taken = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        daemon = self.start(self.plant(web_sections(taken.getsockname()[1])))
        self.assertIn("web cannot listen: Address already in use", str(daemon.status()["alarms"]))
        taken.close()
        until(lambda: daemon.status()["servers"][0]["state"] == "open", "the port")
