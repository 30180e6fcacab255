#include "regulator/config/merge.h"

#include "core/settings/edit.h"
#include "core/text.h"
#include "regulator/config/design_room.h"
#include "regulator/plant/build.h"
#include "regulator/plant/plant.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct plant *config_build(const char *text, const char *name, struct error *error)
{
    struct problems problems = {.file = name};
    struct plant *plant = plant_build(text, &problems, NULL, NULL);
    problems_first(&problems, error);
    problems_free(&problems);
    const char *cause = strstr(error->text, ": ");
    if (!*name && cause)
        error_set(error, "%s", cause + 2);
    return plant;
}

bool config_check(const char *text, const char *name, struct error *error)
{
    struct plant *plant = config_build(text, name, error);
    const bool sound = plant != NULL;
    plant_free(plant);
    return sound;
}

bool config_is_usable(const char *text)
{
    struct error ignored;
    return config_check(text, "", &ignored);
}

static const char *shown(const char *value)
{
    return value ? value : "nothing";
}

static void report(struct events *notes, const struct difference *change, const char *cause, const char *value)
{
    if (change->key)
        event_log(notes, EVENT_CONFIG, POINT_NONE, "",
                  "[%s] %s: the operator's change to %s is dropped, because the plant file %s%s", change->title,
                  change->key, shown(change->after), cause, value);
}

static bool is_section_edited(const struct document *source, const struct document *file, const char *title)
{
    size_t count;
    struct difference *edits = document_compare(source, file, &count);
    bool edited = false;
    for (size_t i = 0; i < count; i++)
        edited |= text_is(edits[i].title, title);
    free(edits);
    return edited;
}

/* A section that the operator has removed comes back whole once the file has changed it. */
static size_t drop_removals(struct difference *changes, size_t count, const struct document *source,
                            const struct document *file, struct events *notes)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const struct difference change = changes[i];
        const bool removal = !change.key && !change.after && document_section(file, change.title);
        if (!removal || !is_section_edited(source, file, change.title)) {
            changes[kept++] = change;
            continue;
        }
        while (kept && text_is(changes[kept - 1].title, change.title))
            kept--;
        event_log(notes, EVENT_CONFIG, POINT_NONE, "",
                  "[%s]: the operator's removal is dropped, because the plant file has changed the section",
                  change.title);
    }
    return kept;
}

/* Leaves only the changes that the file does not touch. */
static size_t drop_conflicts(struct difference *changes, size_t count, const struct document *source,
                             const struct document *file, struct events *notes)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const struct difference *change = &changes[i];
        const char *theirs = document_value(file, change->title, change->key);
        if (document_values_equal(theirs, change->after))
            continue;
        if (document_section(source, change->title) && !document_section(file, change->title))
            report(notes, change, "no longer has the section", "");
        else if (!document_values_equal(theirs, change->before))
            report(notes, change, "now says ", shown(theirs));
        else if (change->key && text_is(change->key, "design_room") && design_room_differs(source, file, change->title))
            report(notes, change, "now says room = ", design_room_of(file, change->title));
        else
            changes[kept++] = *change;
    }
    return kept;
}

/* The keys of a section that is added follow it, and those of one that is removed go before it. */
static size_t changes_that_belong_together(const struct difference *changes, size_t count)
{
    size_t same = 1;
    while (same < count && text_is(changes[same].title, changes[0].title))
        same++;
    return !changes[0].key || !changes[same - 1].key ? same : 1;
}

/* With `notes`, each change is tried by itself, and each new or removed section as a whole. */
static char *replay(const char *file, const struct difference *changes, size_t count, struct events *notes)
{
    char *text = duplicate(file);
    for (size_t first = 0, end; first < count; first = end) {
        char *edited = duplicate(text);
        end = first + changes_that_belong_together(changes + first, count - first);
        for (size_t i = first; i < end; i++) {
            char *next = document_edit(edited, changes[i].title, changes[i].key, changes[i].after);
            free(edited);
            edited = next;
        }
        const bool taken = !notes || config_is_usable(edited);
        for (size_t i = first; !taken && i < end; i++)
            report(notes, &changes[i], "would be wrong with it", "");
        free(taken ? text : edited);
        text = taken ? edited : text;
    }
    return text;
}

/* A file that has dropped its design_room must not make the operator's setpoint the design point. */
static char *keep_pins(char *text, const struct document *running, const struct document *file)
{
    for (size_t i = 0; i < running->count; i++)
        if (design_room_is_stated(running, running->sections[i].title))
            text = design_room_pin(text, file, running->sections[i].title);
    return text;
}

char *config_merge(const struct revision *current, const char *file, struct events *notes)
{
    if (!current->text)
        return duplicate(file);
    struct document source = document_of(current->source), running = document_of(current->text),
                    edited = document_of(file);
    size_t count;
    struct difference *changes = document_compare(&source, &running, &count);
    count = drop_removals(changes, count, &source, &edited, notes);
    count = drop_conflicts(changes, count, &source, &edited, notes);
    char *text = keep_pins(replay(file, changes, count, NULL), &running, &edited);
    if (count && !config_is_usable(text)) {
        free(text);
        text = replay(file, changes, count, notes);
        char *pinned = keep_pins(duplicate(text), &running, &edited);
        const bool usable = config_is_usable(pinned);
        free(usable ? text : pinned);
        text = usable ? pinned : text;
    }
    free(changes);
    document_free(&source);
    document_free(&running);
    document_free(&edited);
    return text;
}

struct revision config_successor(const struct revision *current, const char *text, const char *source,
                                 const char *author, const char *reason)
{
    struct revision next = {
        .id = current->id + 1, .time_s = clock_wall_ms() / SECOND_MS, .file_crc = current->file_crc};
    text_copy(next.author, sizeof next.author, author);
    text_copy(next.reason, sizeof next.reason, reason);
    revision_set_texts(&next, text, source);
    return next;
}

struct revision config_apply(const struct revision *current, const char *file, const char *author, const char *reason,
                             struct events *notes)
{
    char *text = config_merge(current, file, notes);
    const struct revision next = config_successor(current, text, file, author, reason);
    free(text);
    return next;
}

bool config_restore(const char *folder, const struct revision *current, int64_t id, const char *author,
                    struct revision *next, struct error *error)
{
    struct revision old;
    if (!revision_fetch(folder, id, &old, error))
        return false;
    struct label reason;
    text_format(reason.text, sizeof reason.text, "restored revision %" PRId64, id);
    *next = config_successor(current, old.text, current->text ? current->source : old.source, author, reason.text);
    revision_free(&old);
    return true;
}

void config_announce(const struct revision *revision, struct events *notes)
{
    event_log(notes, EVENT_CONFIG, POINT_NONE, revision->author, "revision %" PRId64 ": %s", revision->id,
              revision->reason);
}

cJSON *config_answer(cJSON *answer, const struct revision *revision, const struct events *notes)
{
    cJSON *list = cJSON_AddArrayToObject(answer, "notes");
    for (size_t i = 0; i < notes->count; i++)
        if (notes->item[i].kind == EVENT_CONFIG && !*notes->item[i].who)
            cJSON_AddItemToArray(list, cJSON_CreateString(notes->item[i].text));
    cJSON_AddNumberToObject(answer, "revision", (double)revision->id);
    return answer;
}
