#include "loops/settings.h"

#include "core/text.h"
#include "loops/demand.h"

#include <stdlib.h>
#include <string.h>

static const struct range any_number = {-HUGE_VAL, HUGE_VAL};

static size_t aligned(size_t size)
{
    return (size + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
}

/* A new kind that outgrows the fixed memory fails the first test that reads a plant, whatever that plant holds. */
static void require_room(void)
{
    size_t loops = 0, alarms = 0, settings = 0, states = 0;
    for (const struct loop_kind *const *kind = loop_kinds; *kind; kind++) {
        const size_t count = (size_t)(*kind)->count;
        loops += count;
        settings += count * aligned((*kind)->settings_size);
        states += count * aligned((*kind)->state_size);
        for (const struct alarm_kind *alarm = (*kind)->alarms; alarm && alarm->points; alarm++)
            alarms += count;
    }
    if (loops <= LOOPS_MOST && alarms <= LOOP_ALARMS_MOST && settings <= LOOP_SETTINGS_BYTES &&
        states <= LOOP_STATE_BYTES)
        return;
    complain("promos: the limits in loops/settings.h must be at least %zu, %zu, %zu and %zu", loops, alarms, settings,
             states);
    abort();
}

static void read_switches(struct loops_settings *settings, struct reader *reader)
{
    point_id points[LOOP_SWITCHES_MOST];
    bool on[LOOP_SWITCHES_MOST];
    size_t count = 0;
    for (const struct family *const *family = point_families(); *family && count < LOOP_SWITCHES_MOST; family++) {
        if (!(*family)->key || !text_is((*family)->section, "station"))
            continue;
        points[count] = (*family)->first;
        settings->switches[count] = (struct setting){
            .key = (*family)->key, .type = SETTING_FLAG, .offset = count, .size = sizeof *on, .fallback = "on"};
        count++;
    }
    settings_read(reader, document_section(reader->document, "station"), settings->switches, on);
    for (size_t i = 0; i < count; i++)
        reader->dictionary->info[points[i]].initial = on[i];
}

/* Every section has its own place in the state, whether or not the plant has it. */
static void place_loop(struct loop *loop)
{
    for (const struct loop_kind *const *kind = loop_kinds; *kind != loop->kind; kind++) {
        loop->id += (*kind)->count;
        loop->state_at += (size_t)(*kind)->count * aligned((*kind)->state_size);
    }
    loop->id += loop->index;
    loop->state_at += (size_t)loop->index * aligned(loop->kind->state_size);
}

static void list_alarms(struct loops_settings *settings, struct loop *loop, const struct dictionary *dictionary)
{
    loop->alarms = &settings->alarms[settings->alarm_count];
    for (const struct alarm_kind *kind = loop->kind->alarms; kind && kind->points; kind++) {
        struct loop_alarm *alarm = &settings->alarms[settings->alarm_count++];
        *alarm = (struct loop_alarm){.point = loop_point(loop, kind->points),
                                     .state_at = loop->state_at + kind->offset,
                                     .listed = true,
                                     .latching = kind->latching};
        if (kind->describe)
            kind->describe(loop, dictionary, alarm);
        else
            text_copy(alarm->text, sizeof alarm->text, kind->text);
    }
}

static void read_loop(struct loops_settings *settings, struct reader *reader, struct loop *loop, const void *shared)
{
    const struct loop_kind *kind = loop->kind;
    loop->name = "";
    loop->setpoint_range = loop->setback_range = any_number;
    loop->settings = memcpy(settings->memory + settings->memory_used, shared, kind->settings_size);
    settings->memory_used += aligned(kind->settings_size);
    place_loop(loop);
    kind->read(loop, reader, settings_read(reader, loop->section, kind->settings, loop->settings));
    list_alarms(settings, loop, reader->dictionary);
    if (kind->view)
        settings->viewed.item[settings->viewed.count++] = loop;
    if (loop->servo)
        settings->valves.item[settings->valves.count++] = loop;
}

static void read_kind(struct loops_settings *settings, struct reader *reader, const struct loop_kind *kind)
{
    void *shared = allocate(1, kind->settings_size);
    if (kind->read_shared)
        kind->read_shared(shared, reader);
    for (int index = 0; index < kind->count; index++) {
        struct section *section = document_numbered(reader->document, kind->section, index);
        if (!section)
            continue;
        struct loop *loop = &settings->all[settings->count++];
        *loop = (struct loop){.kind = kind, .index = index, .section = section};
        read_loop(settings, reader, loop, shared);
    }
    free(shared);
}

void loops_read(struct loops_settings *settings, struct reader *reader)
{
    int last_order = 0;
    require_room();
    read_switches(settings, reader);
    for (const struct loop_kind *const *kind = loop_kinds; *kind; kind++)
        last_order = (*kind)->listing_order > last_order ? (*kind)->listing_order : last_order;
    for (int order = 0; order <= last_order; order++)
        for (const struct loop_kind *const *kind = loop_kinds; *kind; kind++)
            if ((*kind)->listing_order == order)
                read_kind(settings, reader, *kind);
    for (const struct loop_kind *const *kind = loop_kinds; *kind; kind++)
        for (const struct loop *loop = settings->all; loop < settings->all + settings->count; loop++)
            if (loop->kind == *kind)
                settings->scanned.item[settings->scanned.count++] = loop;
}

void loops_connect(struct loops_settings *settings, struct reader *reader)
{
    demand_connect(settings->all, settings->count, reader);
    for (struct loop *loop = settings->all; loop < settings->all + settings->count; loop++)
        if (loop->kind->connect)
            loop->kind->connect(loop, reader);
}

void loops_advise(const struct loops_settings *settings, const struct document *document,
                  const struct dictionary *dictionary, struct problems *problems)
{
    for (const struct loop *loop = settings->all; loop < settings->all + settings->count; loop++)
        if (loop->kind->advise)
            loop->kind->advise(loop, document, dictionary, problems);
}

const struct loop *loops_find(const struct loops_settings *settings, int id)
{
    for (const struct loop *loop = settings->all; loop < settings->all + settings->count; loop++)
        if (loop->id == id)
            return loop;
    return NULL;
}

const struct loop *loops_titled(const struct loops_settings *settings, const char *title)
{
    for (const struct loop *loop = settings->all; loop < settings->all + settings->count; loop++)
        if (text_is(loop->section->title, title))
            return loop;
    return NULL;
}

const struct loop *loops_first_of(const struct loops_settings *settings, const struct loop_kind *kind)
{
    for (const struct loop *loop = settings->all; loop < settings->all + settings->count; loop++)
        if (loop->kind == kind)
            return loop;
    return NULL;
}
