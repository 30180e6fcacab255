/* The station's points as a Modbus slave. docs/protocols.md gives the map. */
#pragma once

#include "comms/protocol.h"

extern const struct protocol modbus_protocol;
