"""A Modbus TCP module written from the specification, which can be made to misbehave."""
import collections
import contextlib
import socket
import struct
import threading
import time

BUSY = 6


def exception(request, code):
    return bytes([request[0] | 0x80, code])


def with_crc(frame):
    crc = 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return frame + struct.pack("<H", crc)


class Module:
    """`fault(request)` may give another answer, or b"" for none. Every table answers at every address."""

    def __init__(self, case, fault=lambda request: None):
        self.coils, self.inputs, self.registers = (collections.defaultdict(int) for _ in range(3))
        self.fault, self.requests, self.connections = fault, [], 0
        self.deaf_seconds, self.hangs_up, self.rtu = 0, False, False
        self.echo, self.before, self.after = False, b"", b""  # of RTU frames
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
        hears_from = time.monotonic() + self.deaf_seconds
        with client, contextlib.suppress(OSError):
            while self.rtu and (frame := client.recv(300)):
                client.sendall(self.answer_rtu(frame))
            while len(head := client.recv(7, socket.MSG_WAITALL)) == 7:
                request = client.recv(head[5] - 1, socket.MSG_WAITALL)
                if time.monotonic() >= hears_from and (answer := self.answer(request)):
                    client.sendall(head[:4] + struct.pack(">HB", len(answer) + 1, head[6]) + answer)
                    if self.hangs_up:
                        break

    def answer_rtu(self, frame):
        """All that comes back on the line."""
        answer = self.answer(frame[1:-2]) if frame == with_crc(frame[:-2]) else b""
        return frame * self.echo + (answer and self.before + with_crc(frame[:1] + answer) + self.after)

    def writes(self, address):
        """How many requests have written that holding register."""
        spans = [struct.unpack(">BHH", request[:5]) for request in list(self.requests) if request[0] in (6, 16)]
        return sum(first <= address < first + (count if function == 16 else 1) for function, first, count in spans)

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
