#include "regulator/daemon/inbox.h"

#include "core/text.h"
#include "regulator/daemon/keeper.h"

/* Each may make a revision and two events, which must fit the store's queues. */
enum { COMMANDS_IN_WRITE = 32 };

/* Not an event, or whoever can publish could fill the log. */
static void refuse(struct inbox *inbox, const char *name, const struct error *error)
{
    error_set(&inbox->refusal, "%s: %s", name, error->text);
    inbox->refused++;
}

static bool is_listed(const struct station *station, point_id point, struct error *error)
{
    return point_set_has(&station->plant->mqtt.writable, point) || FAIL(error, "it is not listed in writable");
}

void inbox_add(struct inbox *inbox, const struct station *station, struct mqtt_command *command)
{
    struct error error;
    double value;
    const point_id point = dictionary_find(&station->plant->dictionary, command->point, &error);
    inbox->received++;
    if (!point || !is_listed(station, point, &error) ||
        !(value_parse(text_trim(command->value), &value) || FAIL(&error, "the value is not a number")) ||
        !keeper_may_write(station, point, value, &error)) {
        refuse(inbox, command->point, &error);
        return;
    }
    inbox->value[point] = value;
    /* It keeps the earlier one's turn, or a point that is written without pause would wait for ever. */
    if (inbox->arrival[point]) {
        inbox->superseded++;
        return;
    }
    inbox->arrival[point] = inbox->received;
    inbox->waiting++;
}

static point_id longest_waiting(const struct inbox *inbox)
{
    point_id found = POINT_NONE;
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (inbox->arrival[point] && (!found || inbox->arrival[point] < inbox->arrival[found]))
            found = point;
    return found;
}

void inbox_obey(struct inbox *inbox, struct station *station)
{
    for (int i = 0; i < COMMANDS_IN_WRITE && inbox->waiting; i++) {
        const point_id point = longest_waiting(inbox);
        struct error error;
        inbox->arrival[point] = 0;
        inbox->waiting--;
        /* The plant may have changed while the command waited. */
        if (!is_listed(station, point, &error) || !keeper_write(station, point, inbox->value[point], "mqtt", &error))
            refuse(inbox, point_name(point).text, &error);
    }
    /* The store's answer brings the next turn at once. */
    if (station->touched || inbox->waiting)
        keeper_commit(station);
}
