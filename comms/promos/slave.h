/* The station as a slave and a relay in a PROMOS network. The protocol has no refusal but silence. */
#pragma once

#include "comms/protocol.h"

extern const struct protocol promos_protocol;
