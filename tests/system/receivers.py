"""A webhook and a mail server on loopback, which keep what they are sent."""
import email
import email.policy
import http.server
import json
import logging
import socket
import ssl
import threading
import warnings

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

logging.getLogger("mail.log").disabled = True
warnings.filterwarnings("ignore", module="aiosmtpd")


def tls_context(folder, name):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / f"{name}.pem", folder / f"{name}.key")
    return context


class Webhook(http.server.HTTPServer):
    """Answers with `status`. It keeps each body in `accepted` or `refused`."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            hook, status = self.server, self.server.status
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            hook.path, hook.headers = self.path, self.headers
            self.send_response(status)
            self.send_header("Location", hook.url + "/moved")
            self.end_headers()
            self.wfile.write(self.path.encode())
            (hook.accepted if status == 200 else hook.refused).append(body)

        def log_message(self, *_):
            pass

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), self.Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.status, self.accepted, self.refused = 200, [], []
        self.url = f"http{'s' if tls else ''}://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def notices(self, event):
        return [notice for body in self.accepted for notice in body["notices"] if notice["event"] == event]

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class MailServer:
    """Takes the login `station` with the password `s3cret word`, and any recipient but nobody@."""

    def __init__(self, **options):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.url = f"smtp{'s' if 'ssl_context' in options else ''}://127.0.0.1:{port}"
        self.mails, self.logins = [], 0
        self.controller = Controller(self, "127.0.0.1", port, server_hostname="localhost", ready_timeout=30,
                                     authenticator=self.authenticate, auth_require_tls=False, **options)

    def authenticate(self, server, session, envelope, mechanism, login):
        self.logins += 1
        return AuthResult(success=(login.login, login.password) == (b"station", b"s3cret word"), handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody@"):
            return "550 no such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        mail.envelope, mail.encrypted = envelope, bool(server.transport.get_extra_info("ssl_object"))
        self.mails.append(mail)
        return "250 OK"

    def __enter__(self):
        self.controller.start()
        return self

    def __exit__(self, *_):
        self.controller.stop()
