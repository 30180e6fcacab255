#include "regulator/alarms.h"

#include "core/text.h"

#include <stdlib.h>
#include <string.h>

static const char sensor_text[] = "sensor is bad", device_text[] = "device is silent";
static const char *const own_names[OWN_FAULTS] = {"store", "plant-file", "database", "server", "mqtt", "old-outputs"};

/* Each of these three returns how many of its alarms stand. */
static int step_own_faults(struct faults *faults)
{
    int standing = 0;
    for (int i = 0; i < OWN_FAULTS; i++) {
        struct alarm *alarm = &faults->own[i];
        if (!alarm->cause && alarm->acknowledged)
            alarm->standing = false;
        standing += alarm->standing;
    }
    return standing;
}

static int step_device_faults(struct state *state, const struct plant *plant, const struct field *field)
{
    struct faults *faults = &state->faults;
    int standing = 0;
    for (int i = 0; field && i < plant->io.device_count; i++) {
        const bool silent = state->io.device[i].silent, failing = silent || field->health[i].troubled;
        if (failing != faults->devices[i].cause) {
            char *text = faults->device_text[i];
            if (failing)
                text_format(text, sizeof faults->device_text[i], "%s%s%s", silent ? device_text : "",
                            silent && *field->health[i].error ? ": " : "", field->health[i].error);
            alarm_update(&faults->devices[i], failing, false, &state->events, POINT_NONE, plant->io.devices[i].name,
                         text);
        }
        /* One device may stand for many outstations, whose troubles come and go while its alarm stands. */
        if (failing && !silent && field->health[i].troubled &&
            strcmp(faults->device_text[i], field->health[i].error) != 0) {
            text_copy(faults->device_text[i], sizeof faults->device_text[i], field->health[i].error);
            event_log(&state->events, EVENT_SYSTEM, POINT_NONE, "", "%s: %s", plant->io.devices[i].name,
                      faults->device_text[i]);
        }
        standing += failing;
    }
    return standing;
}

static int step_sensor_faults(struct state *state, const struct plant *plant, const struct field *field)
{
    struct faults *faults = &state->faults;
    int standing = 0;
    for (int i = 0; i < plant->sensor_count; i++) {
        const point_id point = plant->sensors[i];
        bool bad = is_bad(state->image.value[point]);
        if (!bad && !faults->sensors[point].cause)
            continue;
        /* A silent device has one alarm, not one for each of its points. */
        if (bad && field && plant->io.channel[point].device >= 0)
            bad = state->io.input[point].heard &&
                  (!state->io.input[point].implausible || state->io.input[point].implausible == IMPLAUSIBLE_SAMPLES);
        if (bad != faults->sensors[point].cause)
            alarm_update(&faults->sensors[point], bad, false, &state->events, point,
                         dictionary_title(&plant->dictionary, point).text, sensor_text);
        standing += bad;
    }
    return standing;
}

void faults_step(struct state *state, const struct plant *plant, const struct field *field)
{
    int standing = step_own_faults(&state->faults);
    standing += step_device_faults(state, plant, field);
    standing += step_sensor_faults(state, plant, field);
    state->image.value[POINT_FAULTS] = standing;
}

void faults_report(struct state *state, enum own_fault fault, const char *trouble)
{
    struct faults *faults = &state->faults;
    if (trouble)
        text_copy(faults->own_text[fault], sizeof faults->own_text[fault], trouble);
    alarm_update(&faults->own[fault], trouble != NULL, fault == FAULT_DATABASE, &state->events, POINT_NONE,
                 own_names[fault], faults->own_text[fault]);
}

struct listing {
    struct standing_alarm *items;
    size_t count;
};

static void list(struct listing *listing, struct alarm *alarm, point_id point, const char *name, const char *text)
{
    if (!alarm->standing)
        return;
    struct standing_alarm *item = APPEND(listing->items, listing->count);
    item->alarm = alarm;
    item->point = point;
    text_copy(item->name, sizeof item->name, name);
    text_copy(item->text, sizeof item->text, text);
}

struct standing_alarm *alarms_list(struct state *state, const struct plant *plant, size_t *count)
{
    struct faults *faults = &state->faults;
    struct listing listing = {0};
    char text[160];
    for (int i = 0; i < plant->loops.alarm_count; i++) {
        const struct loop_alarm *alarm = &plant->loops.alarms[i];
        if (alarm->listed)
            list(&listing, loops_alarm(&state->loops, alarm), alarm->point, point_name(alarm->point).text, alarm->text);
    }
    for (int i = 0; i < plant->sensor_count; i++) {
        const point_id point = plant->sensors[i];
        text_format(text, sizeof text, "%s %s", dictionary_name(&plant->dictionary, point).text, sensor_text);
        list(&listing, &faults->sensors[point], point, point_name(point).text, text);
    }
    for (int i = 0; i < plant->io.device_count; i++)
        list(&listing, &faults->devices[i], POINT_NONE, plant->io.devices[i].name, faults->device_text[i]);
    for (int i = 0; i < OWN_FAULTS; i++)
        list(&listing, &faults->own[i], POINT_NONE, own_names[i], faults->own_text[i]);
    *count = listing.count;
    return listing.items;
}

bool alarms_include(const struct plant *plant, const char *name, point_id point)
{
    bool known = !*name;
    for (int i = 0; i < OWN_FAULTS; i++)
        known |= text_is(name, own_names[i]);
    for (int i = 0; i < plant->io.device_count; i++)
        known |= text_is(name, plant->io.devices[i].name);
    for (int i = 0; i < plant->sensor_count; i++)
        known |= point == plant->sensors[i];
    for (int i = 0; i < plant->loops.alarm_count; i++)
        known |= point == plant->loops.alarms[i].point;
    return known;
}

int alarms_acknowledge(struct state *state, const struct plant *plant, const char *name, const char *who,
                       struct error *error)
{
    const point_id point = dictionary_find(&plant->dictionary, name, error);
    if (!alarms_include(plant, name, point)) {
        if (point)
            error_set(error, "%s is not an alarm of this plant", point_name(point).text);
        return -1;
    }
    size_t count;
    int acknowledged = 0;
    struct standing_alarm *alarms = alarms_list(state, plant, &count);
    for (size_t i = 0; i < count; i++) {
        if (alarms[i].alarm->acknowledged ||
            (*name && !text_is(name, alarms[i].name) && !(point && point == alarms[i].point)))
            continue;
        alarms[i].alarm->acknowledged = true;
        acknowledged++;
        event_log(&state->events, EVENT_ACK, alarms[i].point, who, "%s acknowledged: %s", alarms[i].name,
                  alarms[i].text);
    }
    free(alarms);
    return acknowledged;
}
