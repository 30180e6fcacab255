#include "comms/epsnet/master.h"

#include <string.h>

enum { NOT_READY_PAUSE_MS = 50 };

struct expectation {
    const struct epsnet_message *request;
    struct epsnet_message *answer;
    size_t size;
    bool datagram;
};

struct epsnet_message epsnet_request(enum epsnet_control control, enum epsnet_service service)
{
    return (struct epsnet_message){.control = (uint8_t)control, .data = {(uint8_t)service}, .size = 1};
}

static bool accept(const struct frame *sent, const struct frame *got, void *context)
{
    const struct expectation *expected = context;
    const struct epsnet_message *request = expected->request, *answer = expected->answer;
    const size_t head = expected->datagram ? EPSNET_UDP_HEAD : 0;
    const int size = epsnet_measure(got->bytes + head, got->size - head);
    if (size <= 0 || (head && memcmp(sent->bytes, got->bytes, 2) != 0))
        return false;
    epsnet_decode(got->bytes + head, (size_t)size, expected->answer);
    if (size == 1)
        return request->control == EPSNET_WRITE;
    if (answer->target != request->source || answer->source != request->target)
        return false;
    if (answer->control == EPSNET_DATA || answer->control == EPSNET_DONE)
        return request->control == EPSNET_READ ? answer->control == EPSNET_DATA && answer->size == expected->size
                                               : answer->control == EPSNET_DONE;
    return answer->control == EPSNET_UNKNOWN || answer->control == EPSNET_NOT_READY ||
           answer->control == EPSNET_BAD_PARAMETERS;
}

enum epsnet_outcome epsnet_ask(struct epsnet_master *master, const struct epsnet_message *request, size_t expected,
                               struct epsnet_message *answer, struct error *error)
{
    struct epsnet_message addressed = *request;
    struct expectation expectation = {&addressed, answer, expected, master->line->endpoint.transport == TRANSPORT_UDP};
    addressed.target = (uint8_t)master->target;
    addressed.source = EPSNET_MASTER_ADDRESS;
    if (master->in_doubt && !expectation.datagram)
        line_drain(master->line, master->answer_ms);
    for (int try = 0; try == 0 || (answer->control == EPSNET_NOT_READY && try <= master->retries &&
                                   line_pause(master->line, NOT_READY_PAUSE_MS));
         try++) {
        struct frame sent = {0}, got;
        epsnet_encode(&addressed, &sent);
        if (expectation.datagram)
            epsnet_wrap(&sent, ++master->number);
        const struct question question = {&sent,
                                          expectation.datagram ? epsnet_measure_datagram : epsnet_measure,
                                          accept,
                                          &expectation,
                                          master->answer_ms,
                                          .retries = master->retries};
        master->in_doubt = !line_ask(master->line, &question, &got, error);
        if (master->in_doubt)
            return EPSNET_LOST;
    }
    if (answer->control == EPSNET_NOT_READY)
        error_set(error, "it is not ready");
    else if (answer->control == EPSNET_UNKNOWN)
        error_set(error, "it does not know the service");
    else if (answer->control == EPSNET_BAD_PARAMETERS)
        error_set(error, "it refuses the parameters (%02X %02X)", answer->data[0], answer->data[1]);
    else
        return EPSNET_ANSWERED;
    return answer->control == EPSNET_NOT_READY ? EPSNET_LOST : EPSNET_REFUSED;
}

enum epsnet_outcome epsnet_read(struct epsnet_master *master, int area, int address, uint8_t *bytes, size_t count,
                                struct error *error)
{
    for (size_t at = 0; at < count; at += EPSNET_DATA_MOST) {
        const size_t part = count - at < EPSNET_DATA_MOST ? count - at : EPSNET_DATA_MOST;
        struct epsnet_message request = epsnet_request(EPSNET_READ, EPSNET_READ_N), answer;
        epsnet_add_block(&request, area, address + (int)at, (int)part);
        const enum epsnet_outcome outcome = epsnet_ask(master, &request, part, &answer, error);
        if (outcome != EPSNET_ANSWERED)
            return outcome;
        memcpy(bytes + at, answer.data, part);
    }
    return EPSNET_ANSWERED;
}
