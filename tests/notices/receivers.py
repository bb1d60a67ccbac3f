"""Mail and webhook receivers on loopback. Either can be made to hold a message before it answers."""

import email
import email.policy
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller

from tests.stack import PATIENCE_SECONDS, free_port


class Receiver:
    def __init__(self):
        self.messages, self.open = [], threading.Event()
        self.open.set()

    def __enter__(self):
        return self

    def take(self, message):
        self.messages.append(message)
        self.open.wait(PATIENCE_SECONDS)


class Webhook(Receiver):
    def __init__(self):
        super().__init__()
        self.status, receiver = 200, self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                receiver.take(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
                self.send_response(receiver.status)
                self.end_headers()

            def log_message(self, *args):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.server.handle_error = lambda *args: None  # A killed sender is not there to read its answer.
        self.url = f"json://127.0.0.1:{self.server.server_port}/hook?rto={PATIENCE_SECONDS}"
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *_):
        self.open.set()
        self.server.shutdown()
        self.server.server_close()


class Mailbox(Receiver):
    def __init__(self):
        super().__init__()
        self.dead = set()
        self.server = Controller(self, hostname="127.0.0.1", port=free_port())
        self.server.start()
        self.url = f"mailto://127.0.0.1:{self.server.port}?from=desk@example.com&to=crew@example.com"

    def titles_for(self, address):
        return [each["Subject"] for each in self.messages if each["To"] == address]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.dead:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.take(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def __exit__(self, *_):
        self.open.set()
        self.server.stop()
