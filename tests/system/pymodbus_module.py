"""An I/O module that we did not write: units 1 and 2, on a TCP port or a serial one."""
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartSerialServer, StartTcpServer
from pymodbus.transaction import ModbusRtuFramer

# -12.3 in tenths; 21.5 as float32 in the orders abcd, cdab, badc and dcba; -100000; 138.51 and 1618 ohms; bit 2.
INPUTS = [0xFF85, 0x41AC, 0, 0, 0x41AC, 0xAC41, 0, 0, 0xAC41, 0xFFFE, 0x7960, 13851, 1618, 4]


def unit():
    blocks = {"ir": INPUTS, "di": [0, 1], "co": [0] * 8, "hr": [0] * 8}
    return ModbusSlaveContext(**{area: ModbusSequentialDataBlock(0, values) for area, values in blocks.items()}, zero_mode=True)


context = ModbusServerContext({1: unit(), 2: unit()}, single=False)
if sys.argv[1].isdigit():
    StartTcpServer(context=context, address=("127.0.0.1", int(sys.argv[1])), allow_reuse_address=True)
else:
    StartSerialServer(context=context, framer=ModbusRtuFramer, port=sys.argv[1], baudrate=19200, ignore_missing_slaves=True)
