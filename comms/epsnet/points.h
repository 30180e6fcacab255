/* The station's points as a Tecomat's memory. docs/protocols.md gives the map. */
#pragma once

#include "comms/protocol.h"

extern const struct protocol epsnet_protocol;
