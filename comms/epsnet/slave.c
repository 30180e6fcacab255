#include "comms/epsnet/slave.h"

#include <string.h>

enum { FRAMES_IN_DATAGRAM = 5, PARAMETER_ERROR = 0x30, BIT_VALUE = 0x80 };

enum manner { READS = 1, WRITES = 2, BITS = 4, CLEARS = 8 };

static const struct service {
    uint8_t control, code;
    unsigned manner; /* 0 for those that touch no memory */
    size_t size;     /* of their parameters */
} services[] = {
    {EPSNET_WRITE, EPSNET_SET_TID, 0, 7},
    {EPSNET_WRITE, EPSNET_SET_CW, 0, 2},
    {EPSNET_WRITE, EPSNET_MASK_CW, 0, 4},
    {EPSNET_WRITE, EPSNET_WRITE_N, WRITES, 0},
    {EPSNET_WRITE, EPSNET_WRITE_B, WRITES | BITS, 0},
    {EPSNET_READ, EPSNET_GET_SW, 0, 0},
    {EPSNET_READ, EPSNET_GET_ERR, 0, 0},
    {EPSNET_READ, EPSNET_READ_N, READS, 0},
    {EPSNET_READ, EPSNET_READ_ND, READS | CLEARS, 0},
    {EPSNET_READ, EPSNET_READ_B, READS | BITS, 0},
    {EPSNET_READ, EPSNET_READ_BD, READS | BITS | CLEARS, 0},
    {EPSNET_READ, EPSNET_WANDR_N, READS | WRITES, 0},
    {EPSNET_READ, EPSNET_WANDR_ND, READS | WRITES | CLEARS, 0},
};

/* The bytes or bits that a request names. Those to be read have the value that would clear them. */
struct places {
    struct epsnet_change items[EPSNET_DATA_MOST];
    size_t count;
};

static bool parse_blocks(const struct epsnet_message *request, unsigned manner, struct places *reads,
                         struct places *writes)
{
    const bool both = manner & READS && manner & WRITES, bits = manner & BITS;
    size_t at = 1, blocks = 0;
    for (; at + EPSNET_BLOCK_HEAD <= request->size; blocks++) {
        const uint8_t *head = request->data + at;
        const bool writing = manner & WRITES && (!both || blocks);
        struct places *places = writing ? writes : reads;
        const size_t count = bits ? 1 : head[3];
        const unsigned bit = writing ? head[3] & ~(unsigned)BIT_VALUE : head[3];
        at += EPSNET_BLOCK_HEAD + (writing && !bits ? count : 0);
        if (at > request->size || places->count + count > COUNT(places->items) ||
            (bits && (bit > 7 || head[0] >= EPSNET_DATABOX)))
            return false;
        for (size_t i = 0; i < count; i++) {
            struct epsnet_change *item = &places->items[places->count++];
            *item = (struct epsnet_change){head[0], little_endian16(head + 1) + (int)i, 0,
                                           (uint8_t)(bits ? 1u << bit : 0xFFu)};
            if (writing)
                item->value = (uint8_t)(!bits ? head[EPSNET_BLOCK_HEAD + i] : head[3] & BIT_VALUE ? 0xFF : 0);
        }
    }
    return at == request->size && (both ? blocks == 2 : blocks > 0);
}

static bool read_places(struct call *call, const struct epsnet_memory *memory, const struct places *reads,
                        struct epsnet_message *answer)
{
    for (answer->size = 0; answer->size < reads->count; answer->size++) {
        const struct epsnet_change *place = &reads->items[answer->size];
        uint8_t *byte = &answer->data[answer->size];
        if (!memory->read(call, place->area, place->address, byte))
            return false;
        if (place->mask != 0xFF)
            *byte = *byte & place->mask ? 0xFF : 0;
    }
    return true;
}

static enum epsnet_verdict access_memory(struct call *call, const struct epsnet_memory *memory, unsigned manner,
                                         const struct epsnet_message *request, struct epsnet_message *answer)
{
    struct places reads = {0}, writes = {0};
    enum epsnet_verdict verdict = EPSNET_OK;
    if (!parse_blocks(request, manner, &reads, &writes))
        return EPSNET_MALFORMED;
    if (!read_places(call, memory, &reads, answer))
        return EPSNET_NO_ADDRESS;
    if (manner & CLEARS)
        verdict = memory->write(call, reads.items, reads.count, false);
    if (!verdict && writes.count) {
        verdict = memory->write(call, writes.items, writes.count, true);
        read_places(call, memory, &reads, answer);
    }
    return !verdict && manner & CLEARS ? memory->write(call, reads.items, reads.count, true) : verdict;
}

static enum epsnet_verdict perform(struct call *call, const struct epsnet_memory *memory,
                                   const struct epsnet_message *request, struct epsnet_message *answer)
{
    answer->control = request->control == EPSNET_WRITE  ? EPSNET_ACKNOWLEDGED
                      : request->control == EPSNET_READ ? EPSNET_DATA
                                                        : EPSNET_DONE;
    if (request->control == EPSNET_CONNECT)
        return EPSNET_OK;
    if (request->control == EPSNET_IDENT)
        return memory->other(call, request, answer);
    for (const struct service *service = services; service < services + COUNT(services); service++) {
        if (service->control != request->control || !request->size || service->code != request->data[0])
            continue;
        if (service->manner)
            return access_memory(call, memory, service->manner, request, answer);
        return request->size == 1 + service->size ? memory->other(call, request, answer) : EPSNET_MALFORMED;
    }
    return EPSNET_NO_SERVICE;
}

static void answer_one(struct call *call, const struct epsnet_memory *memory, const uint8_t *bytes, size_t size)
{
    enum { ASKS = 0x40 };
    struct epsnet_message request;
    enum epsnet_verdict verdict = EPSNET_OK;
    epsnet_decode(bytes, size, &request);
    if (size == 1 || !(request.control & ASKS) || !memory->attend(call, &request, &verdict))
        return;
    struct epsnet_message answer = {.target = request.source, .source = request.target};
    verdict = verdict ? verdict : perform(call, memory, &request, &answer);
    if (verdict) {
        answer.control = verdict == EPSNET_NO_SERVICE ? EPSNET_UNKNOWN
                         : verdict == EPSNET_BUSY     ? EPSNET_NOT_READY
                                                      : EPSNET_BAD_PARAMETERS;
        answer.size = 0;
        epsnet_add(&answer, (const uint8_t[]){PARAMETER_ERROR, (uint8_t)verdict}, verdict >= EPSNET_MALFORMED ? 2 : 0);
    }
    epsnet_encode(&answer, &call->reply);
}

void epsnet_answer(struct call *call, const struct epsnet_memory *memory)
{
    const struct frame *request = &call->request;
    const bool datagram = call->settings->listen.transport == TRANSPORT_UDP;
    size_t at = datagram ? EPSNET_UDP_HEAD : 0;
    call->reply.size = 0;
    for (int i = 0, size; i < FRAMES_IN_DATAGRAM && at < request->size &&
                          (size = epsnet_measure(request->bytes + at, request->size - at)) > 0;
         i++) {
        answer_one(call, memory, request->bytes + at, (size_t)size);
        at += (size_t)size;
    }
    if (datagram && call->reply.size)
        epsnet_wrap(&call->reply, big_endian16(request->bytes));
}

void epsnet_identify(struct epsnet_message *answer, const char *name, const char *version)
{
    const char *const parts[] = {name, "B", "1.0", version};
    /* Clients have room for three characters of a version. */
    const uint8_t sizes[] = {(uint8_t)strlen(name), 1, 3, 3};
    epsnet_add(answer, sizes, sizeof sizes);
    for (size_t i = 0; i < COUNT(parts); i++)
        epsnet_add(answer, parts[i], sizes[i]);
}
