/* Takes the place of comms/modbus/master.c when the soak is linked, so that the real driver talks to the modules. */
#include "comms/modbus/master.h"

#include "tests/soak/modules.h"
#include "tests/soak/outcomes.h"

const char *const modbus_area_names[] = {"coil", "discrete", "input", "holding", NULL};

/* A poll runs from its start to its end with no other between. */
static enum module_id addressed;
static int answer_ms;

bool modbus_master_ready(struct modbus_master *master, struct line *line, const struct modbus_target *target,
                         struct error *error)
{
    addressed = (enum module_id)(target->unit - 1);
    answer_ms = target->answer_ms;
    return true;
}

void modbus_master_describe(const struct modbus_master *master, struct error *list)
{
    list->text[0] = '\0';
}

static enum modbus_outcome outcome_of(enum reply reply, struct error *error)
{
    if (reply == REPLY_DONE)
        return MODBUS_ANSWERED;
    error_set(error, "%s", reply == REPLY_BUSY ? modbus_strerror(EMBXSBUSY) : "no answer");
    return reply == REPLY_BUSY ? OUTCOME_OF_BUSY : OUTCOME_OF_SILENCE;
}

enum modbus_outcome modbus_master_read(struct modbus_master *master, struct modbus_span *span, struct error *error)
{
    return outcome_of(module_read(addressed, span, answer_ms), error);
}

bool modbus_master_answers(struct modbus_master *master, struct modbus_span *span)
{
    return module_read(addressed, span, answer_ms) != REPLY_NONE;
}

enum modbus_outcome modbus_master_write(struct modbus_master *master, const struct modbus_span *span,
                                        struct error *error)
{
    return outcome_of(module_write(addressed, span, answer_ms), error);
}

/* Only the bridge to PROMOS boards uses it, and the soak's plant has none. */
enum modbus_outcome modbus_master_exchange(struct modbus_master *master, int address, uint16_t request,
                                           uint16_t *answer, struct error *error)
{
    return outcome_of(REPLY_NONE, error);
}
