/* The slave's side of EPSNET's services. */
#pragma once

#include "comms/epsnet/message.h"
#include "comms/protocol.h"

/* From EPSNET_MALFORMED on, the answer is "bad parameters", with this number as its second byte. */
enum epsnet_verdict {
    EPSNET_OK,
    EPSNET_NO_SERVICE,
    EPSNET_BUSY,
    EPSNET_MALFORMED,
    EPSNET_NO_ADDRESS,
    EPSNET_NOT_ALLOWED,
    EPSNET_OUT_OF_RANGE
};

struct epsnet_change {
    uint8_t area;
    int address;
    uint8_t value, mask;
};

/* What stands behind the addresses. */
struct epsnet_memory {
    /* Whether the request is for this slave, and it offers that service. */
    bool (*attend)(struct call *call, const struct epsnet_message *request, enum epsnet_verdict *verdict);
    bool (*read)(struct call *call, int area, int address, uint8_t *byte);
    /* Changes all or nothing; without `apply`, it only checks. */
    enum epsnet_verdict (*write)(struct call *call, const struct epsnet_change *changes, size_t count, bool apply);
    /* Ident, SetTID, SetCW, MaskCW, GetSW and GetErr; their lengths have been checked. */
    enum epsnet_verdict (*other)(struct call *call, const struct epsnet_message *request,
                                 struct epsnet_message *answer);
};

void epsnet_answer(struct call *call, const struct epsnet_memory *memory);

/* The data of Ident's answer. */
void epsnet_identify(struct epsnet_message *answer, const char *name, const char *version);

#define EPSNET_WIRE                                                                                                    \
    .name = "epsnet", .transports = OVER(TRANSPORT_UDP) | OVER(TRANSPORT_SERIAL), .usual = EPSNET_FRAMING,             \
    .measure = epsnet_measure, .measure_network = epsnet_measure_datagram
