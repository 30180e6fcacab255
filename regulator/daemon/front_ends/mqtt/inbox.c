#include "regulator/daemon/front_ends/mqtt/inbox.h"

#include "core/text.h"

#include <stdlib.h>

/* Each may make a revision and two events, which must fit the store's queues. */
enum { COMMANDS_IN_WRITE = 32 };

struct inbox {
    struct scanner *scanner;
    struct storing *storing;
    struct requests *requests;
    double value[POINT_COUNT];
    uint64_t arrival[POINT_COUNT]; /* of the command that waits, from 1; 0 for none */
    struct inbox_status status;
};

struct inbox *inbox_create(struct scanner *scanner, struct storing *storing, struct requests *requests)
{
    struct inbox *inbox = allocate(1, sizeof *inbox);
    inbox->scanner = scanner;
    inbox->storing = storing;
    inbox->requests = requests;
    return inbox;
}

void inbox_free(struct inbox *inbox)
{
    free(inbox);
}

const struct inbox_status *inbox_status(const struct inbox *inbox)
{
    return &inbox->status;
}

/* Not an event, or whoever can publish could fill the log. */
static void refuse(struct inbox *inbox, const char *name, const struct error *error)
{
    error_set(&inbox->status.refusal, "%s: %s", name, error->text);
    inbox->status.refused++;
}

/* It points into the plant, so it serves for one command only. */
static struct caller mqtt_caller(const struct inbox *inbox)
{
    return caller_with_points("mqtt", &scanner_plant(inbox->scanner)->mqtt.writable);
}

void inbox_add(struct inbox *inbox, struct mqtt_command *command)
{
    struct error error;
    double value;
    const struct caller caller = mqtt_caller(inbox);
    const point_id point = dictionary_find(&scanner_plant(inbox->scanner)->dictionary, command->point, &error);
    inbox->status.received++;
    if (!point || !requests_may_set(inbox->requests, &caller, point, &error) ||
        !(value_parse(text_trim(command->value), &value) || FAIL(&error, "the value is not a number")) ||
        requests_check_set(inbox->requests, &caller, point, value, &error) != REQUEST_DONE) {
        refuse(inbox, command->point, &error);
        return;
    }
    inbox->value[point] = value;
    /* It keeps the earlier one's turn, or a point that is written without pause would wait for ever. */
    if (inbox->arrival[point]) {
        inbox->status.superseded++;
        return;
    }
    inbox->arrival[point] = inbox->status.received;
    inbox->status.waiting++;
}

static point_id longest_waiting(const struct inbox *inbox)
{
    point_id found = POINT_NONE;
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (inbox->arrival[point] && (!found || inbox->arrival[point] < inbox->arrival[found]))
            found = point;
    return found;
}

void inbox_carry_out(struct inbox *inbox)
{
    for (int i = 0; i < COMMANDS_IN_WRITE && inbox->status.waiting; i++) {
        const point_id point = longest_waiting(inbox);
        const struct caller caller = mqtt_caller(inbox);
        struct error error;
        inbox->arrival[point] = 0;
        inbox->status.waiting--;
        /* The plant may have changed while the command waited. */
        if (requests_set(inbox->requests, &caller, point, inbox->value[point], &error) != REQUEST_DONE)
            refuse(inbox, point_name(point).text, &error);
    }
    /* The store's answer brings the next turn at once. */
    if (storing_has_changes(inbox->storing) || inbox->status.waiting)
        storing_commit(inbox->storing);
}
