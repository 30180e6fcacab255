#include "comms/meters/mbus_master.h"

#include "comms/numbers.h"

static bool is_acknowledgement(const struct frame *request, const struct frame *answer, void *context)
{
    (void)request, (void)context;
    return answer->size == 1;
}

/* This also passes over the request, where the level converter echoes it. */
static bool is_response(const struct frame *request, const struct frame *answer, void *context)
{
    (void)context;
    const uint8_t asked = request->bytes[2];
    return answer->bytes[0] == FT12_LONG && (answer->bytes[4] & 0x4F) == MBUS_RESPONSE &&
           (asked > MBUS_LAST_PRIMARY || answer->bytes[5] == asked);
}

static bool ask(struct mbus_session *session, const uint8_t *body, size_t size, struct frame *answer,
                struct error *error)
{
    struct frame request = {0};
    ft12_add(&request, body, size, MBUS_SHORT_BODY);
    const struct question question = {.request = &request,
                                      .measure = mbus_measure,
                                      .accept = (body[0] & ~MBUS_COUNT_BIT) == MBUS_REQUEST ? is_response
                                                                                            : is_acknowledgement,
                                      .answer_ms = session->answer_ms,
                                      .retries = body[0] == MBUS_RESET ? 0 : session->retries};
    return line_ask(session->line, &question, answer, error);
}

bool mbus_reset(struct mbus_session *session, struct error *error)
{
    struct frame answer;
    session->telegrams = 0;
    return ask(session, (const uint8_t[]){MBUS_RESET, (uint8_t)session->address}, 2, &answer, error);
}

bool mbus_select(struct mbus_session *session, uint32_t id, struct error *error)
{
    uint8_t body[] = {MBUS_SEND, MBUS_SELECTED, MBUS_SELECT, 0, 0, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF};
    struct frame answer;
    if (session->high_first)
        body[2] |= MBUS_HIGH_FIRST;
    number_encode(body + 3, FORMAT_UINT32, session->high_first ? ORDER_ABCD : ORDER_DCBA, id);
    session->address = MBUS_SELECTED;
    session->telegrams = 0;
    return ask(session, body, sizeof body, &answer, error);
}

bool mbus_next(struct mbus_session *session, struct mbus_telegram *telegram, struct error *error)
{
    /* The count bit changes for each new telegram, and stays for a repeat. */
    const uint8_t body[] = {session->telegrams++ % 2 ? MBUS_REQUEST : MBUS_REQUEST | MBUS_COUNT_BIT,
                            (uint8_t)session->address};
    struct frame answer;
    return ask(session, body, sizeof body, &answer, error) &&
           (mbus_decode(&answer, telegram, error) || telegram->encrypted);
}
