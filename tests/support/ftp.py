"""An FTP server on loopback that answers LIST with given bytes, to feed real EPLF parsers."""

import socket
import socketserver
import threading
from contextlib import contextmanager


@contextmanager
def running(server):
    """Gives the port of a socketserver while it serves."""
    threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
    try:
        yield server.server_address[1]
    finally:
        server.shutdown()
        server.server_close()


def ftp_listing(listing):
    replies = {
        b"USER": "230 ok",
        b"PASS": "230 ok",
        b"TYPE": "200 ok",
        b"CWD": "250 ok",
        b"PWD": '257 "/"',
        b"QUIT": "221 bye",
    }

    class Session(socketserver.StreamRequestHandler):
        def reply(self, line):
            self.wfile.write(line.encode() + b"\r\n")

        def handle(self):
            self.reply("220 ready")
            with socket.create_server(("127.0.0.1", 0)) as data:
                for line in self.rfile:
                    command = line.split()[0].upper()
                    if command == b"PASV":
                        self.reply("227 Entering Passive Mode (127,0,0,1,%d,%d)" % divmod(data.getsockname()[1], 256))
                    elif command == b"LIST":
                        self.reply("150 sending")
                        with data.accept()[0] as connection:
                            connection.sendall(listing)
                        self.reply("226 done")
                    else:
                        self.reply(replies.get(command, "500 unknown command" if command == b"FEAT" else "550 no"))

    return running(socketserver.TCPServer(("127.0.0.1", 0), Session))
