"""A Modbus TCP module written from the specification, which can be made to misbehave."""
import collections
import contextlib
import socket
import struct
import threading

BUSY = 6


def exception(request, code):
    return bytes([request[0] | 0x80, code])


class Module:
    """`fault(request)` may give another answer, or b"" for none. Every table answers at every address."""

    def __init__(self, case, fault=lambda request: None):
        self.coils, self.inputs, self.registers = (collections.defaultdict(int) for _ in range(3))
        self.fault, self.requests, self.connections = fault, [], 0
        self.dropped = set()  # coils that have ever gone from on to off
        self.listener = case.enterContext(socket.create_server(("127.0.0.1", 0)))
        case.addCleanup(self.listener.shutdown, socket.SHUT_RDWR)  # closing alone leaves accept() waiting
        self.link = f"tcp://127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self.accept, daemon=True).start()

    def fall_silent(self):
        self.fault = lambda request: b""

    def recover(self):
        self.fault = lambda request: None

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self.serve, args=self.listener.accept()[:1], daemon=True).start()

    def serve(self, client):
        self.connections += 1
        with client, contextlib.suppress(OSError):
            while len(head := client.recv(7, socket.MSG_WAITALL)) == 7:
                if answer := self.answer(client.recv(head[5] - 1, socket.MSG_WAITALL)):
                    client.sendall(head[:4] + struct.pack(">HB", len(answer) + 1, head[6]) + answer)

    def switch(self, coil, level):
        if self.coils[coil] and not level:
            self.dropped.add(coil)
        self.coils[coil] = level

    def answer(self, request):
        self.requests.append(request)
        other = self.fault(request)
        if other is not None:
            return other
        function, first, count = struct.unpack(">BHH", request[:5])
        if function in (1, 2):
            table = self.coils if function == 1 else self.inputs
            data = sum(table[first + n] << n for n in range(count)).to_bytes((count + 7) // 8, "little")
            return bytes([function, len(data)]) + data
        if function in (3, 4):
            return struct.pack(f">BB{count}H", function, 2 * count, *(self.registers[first + n] for n in range(count)))
        if function == 5:
            self.switch(first, int(count == 0xFF00))
        elif function == 6:
            self.registers[first] = count
        elif function == 15:
            for n in range(count):
                self.switch(first + n, request[6 + n // 8] >> n % 8 & 1)
        elif function == 16:
            self.registers.update(enumerate(struct.unpack(f">{count}H", request[6:]), first))
        else:
            return exception(request, 1)
        return request[:5]

    def section(self, name="io", keys=""):
        return f"[device {name}]\ndriver = modbus\nlink = {self.link}\n{keys}\n"


def point(name, address, device="io", keys=""):
    return f"[{name}]\ndevice = {device}\naddress = {address}\n{keys}\n"
