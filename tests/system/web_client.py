"""A client of the web server on Python's own HTTP, and a plant with a user of each role."""
import base64
import collections
import functools
import http.client
import json
import re
import subprocess

import jsonschema

from harness import ROOT, SCHOOL, Case
from wires import free_port

ROLES = ("viewer", "operator", "technician")
PASSWORD = "correct: hořse"
PAGE = {"X-Requested-With": "promos", "Content-Type": "application/json"}
OPENAPI = json.loads((ROOT / "docs/openapi.json").read_text())
OPERATIONS = {(method.upper(), path): operation
              for path, item in OPENAPI["paths"].items() for method, operation in item.items()}

Answer = collections.namedtuple("Answer", "status headers text json")


@functools.cache
def hashed(password):
    """By another program than ours."""
    return subprocess.run(["openssl", "passwd", "-6", "-stdin"], input=password, capture_output=True, text=True,
                          check=True).stdout.strip()


def web_sections(port, keys=""):
    users = "".join(f"[user {role}]\nrole = {role}\npassword = {hashed(PASSWORD)}\n" for role in ROLES)
    return f"\n[server web]\nprotocol = http\nlisten = tcp://127.0.0.1:{port}\n{keys}\n{users}"


def basic(user, password=PASSWORD):
    return {"Authorization": "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()}


def call(port, method, path, body=None, headers=(), tls=None):
    connection = (http.client.HTTPSConnection("127.0.0.1", port, timeout=60, context=tls) if tls else
                  http.client.HTTPConnection("127.0.0.1", port, timeout=60))
    try:
        connection.request(method, path, body if body is None or isinstance(body, bytes) else json.dumps(body),
                           dict(headers))
        answer = connection.getresponse()
        text = answer.read().decode()
    finally:
        connection.close()
    is_json = text and answer.headers.get_content_type() == "application/json"
    return Answer(answer.status, answer.headers, text, json.loads(text) if is_json else None)


def log_in(port, user, password=PASSWORD):
    """The headers of that user's page."""
    answer = call(port, "POST", "/api/login", {"user": user, "password": password}, PAGE)
    assert answer.status == 200, answer
    return {"Cookie": answer.headers["Set-Cookie"].split(";")[0], **PAGE}


def conforms(value, schema):
    jsonschema.Draft202012Validator({**schema, "components": OPENAPI["components"]}).validate(value)


def check_against_openapi(method, path, answer):
    for (its_method, pattern), operation in OPERATIONS.items():
        if its_method == method and re.fullmatch(re.sub(r"{\w+}", "[^/]+", pattern), path.split("?")[0]):
            assert str(answer.status) in operation["responses"], f"{method} {pattern} does not list {answer.status}"
            response = operation["responses"][str(answer.status)]
            if "$ref" in response:
                response = OPENAPI["components"]["responses"][response["$ref"].split("/")[-1]]
            conforms(answer.text if answer.json is None else answer.json,
                     response["content"][answer.headers.get_content_type()]["schema"])


class WebCase(Case):
    def serve(self, keys="", more="", plant=None):
        self.port = free_port()
        self.path = self.write("plant.ini", (plant or SCHOOL.read_text()) + web_sections(self.port, keys) + more)
        self.daemon = self.start(self.path)

    def ask(self, user, method, path, body=None, status=200):
        """`user` is a name, for Basic, or the headers to send. The answer must be as the OpenAPI file says."""
        answer = call(self.port, method, path, body, basic(user) if isinstance(user, str) else user)
        self.assertEqual(answer.status, status, f"{method} {path}: {answer.text}")
        check_against_openapi(method, path, answer)
        return answer
