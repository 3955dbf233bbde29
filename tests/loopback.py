"""A web server on the loopback address, whose answers a test scripts."""

import ssl
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def answer(body=b"", status=200, *, headers=None, length=True, cut=None, delay=0, pace=None):
    """`pace` is the bytes to send at a time, and the seconds between."""

    def send(request):
        wait = request.server.closing.wait
        wait(delay)
        request.send_response(status)
        for name, value in (
            ({"Content-Length": len(body)} if length else {}) | (headers or {})
        ).items():
            request.send_header(name, str(value))
        request.end_headers()
        sent = body[:cut]
        step, seconds = pace or (len(sent) or 1, 0)
        for start in range(0, len(sent), step):
            request.wfile.write(sent[start : start + step])
            wait(seconds)

    return send


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path[1:]
        script = self.server.scripts[name]
        turn = min(self.server.asked.count(name), len(script) - 1)
        self.server.asked.append(name)
        with suppress(OSError):  # the client gave up
            script[turn](self)

    def log_message(self, *_):
        pass


class _Server(ThreadingHTTPServer):
    def __init__(self, certificate):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.scripts, self.asked, self.closing = {}, [], threading.Event()
        self.scheme = "https" if certificate else "http"
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*certificate)
            self.socket = context.wrap_socket(self.socket, server_side=True)

    def address(self, name, *answers):
        """An address that gives these answers in turn, and the last from then on."""
        self.scripts[name] = answers
        return f"{self.scheme}://127.0.0.1:{self.server_port}/{name}"


@contextmanager
def serving(certificate=None):
    with _Server(certificate) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
