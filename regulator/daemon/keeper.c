#include "regulator/daemon/keeper.h"

#include "core/file.h"
#include "core/settings/edit.h"
#include "core/text.h"
#include "db/ranks.h"
#include "regulator/commands.h"
#include "regulator/config/change.h"
#include "regulator/config/merge.h"
#include "regulator/plant/ranges.h"
#include "regulator/retained.h"

#include <stdlib.h>
#include <string.h>

/* Takes both over. */
static void put_in_force(struct station *station, struct revision revision, struct plant *plant)
{
    revision_free(&station->revision);
    station->revision = revision;
    keeper_swap(station, plant);
    store_add_revision(station->store, &revision);
    keeper_touch(station);
    config_announce(&revision, station_notes(station));
}

bool keeper_adopt(struct station *station, struct revision revision, struct error *error)
{
    const struct revision *current = &station->revision;
    const bool same = current->text && !station->first_start && !strcmp(revision.text, current->text) &&
                      revision.source_crc == current->source_crc && revision.file_crc == current->file_crc;
    struct plant *plant = same ? NULL : config_build(revision.text, "configuration", error);
    if (plant)
        put_in_force(station, revision, plant);
    else
        revision_free(&revision);
    return same || plant;
}

static struct plant *build_edited(struct station *station, const char *title, const char *key, const char *value,
                                  struct error *error)
{
    if (station->first_start) {
        error_set(error, "there is no configuration to change: FIRST START");
        return NULL;
    }
    return config_set_key(station->plant, title, key, value, error);
}

static void revise(struct station *station, struct plant *plant, const char *who, const char *reason)
{
    put_in_force(station,
                 config_successor(&station->revision, plant->document.text, station->revision.source, who, reason),
                 plant);
}

bool keeper_set_key(struct station *station, const char *title, const char *key, const char *value, const char *who,
                    const char *reason, struct error *error)
{
    if (document_values_equal(document_value(&station->plant->document, title, key), value))
        return true;
    struct plant *plant = build_edited(station, title, key, value, error);
    if (plant)
        revise(station, plant, who, reason);
    return plant != NULL;
}

bool keeper_may_write(const struct station *station, point_id point, double value, struct error *error)
{
    const struct plant *plant = station->plant;
    /* A client that writes a block of settings sends back what the plant file says, too. */
    const bool as_in_file = point_family(point)->key && value == plant->dictionary.info[point].initial;
    return command_may_write(plant, point, value, error) && (as_in_file || entry_check(plant, point, value, error));
}

bool keeper_write(struct station *station, point_id point, double value, const char *who, struct error *error)
{
    if (!keeper_may_write(station, point, value, error))
        return false;
    const struct label title = setting_section(station->plant, point);
    const char *text = !point_has(point, TRAIT_BINARY) ? NULL : value != 0 ? "on" : "off";
    const struct label number = number_text(value);
    struct plant *plant = NULL;
    /* The file holds the value as text, so that is the precision at which it counts as changed. */
    if (*title.text && number_parse(number.text, &value) && value != station->plant->dictionary.info[point].initial &&
        !(plant = build_edited(station, title.text, point_family(point)->key, text ? text : number.text, error)))
        return false;
    station_lock(station);
    const bool changed = station->state->image.value[point] != value;
    command_write(station->state, station->plant, point, value, who, error);
    station->written = true;
    station_unlock(station);
    warm_start_note_write(station, point);
    if (plant) {
        char reason[120];
        text_format(reason, sizeof reason, "%s set to %s", point_name(point).text, number.text);
        revise(station, plant, who, reason);
    } else if (changed && retained_has_point(station->plant, point)) {
        keeper_touch(station);
    }
    /* One request may write more points than the queue holds events. */
    if (station_notes(station)->count >= EVENTS_QUEUED / 2)
        station_pass_events(station);
    return true;
}

bool keeper_apply(struct station *station, const char *file, const char *who, const char *reason, struct error *error)
{
    struct error ignored;
    /* The file that is applied may be the controller's own, mended. */
    if (station->file_is_wrong)
        free(keeper_read_file(station, &ignored));
    return config_check(file, "the new file", error) &&
           keeper_adopt(station, config_apply(&station->revision, file, who, reason, station_notes(station)), error);
}

char *keeper_read_file(struct station *station, struct error *error)
{
    const struct daemon_options *options = &station->options;
    char *text = options->plant_path ? file_read_text(options->plant_path, DOCUMENT_LIMIT, error)
                                     : duplicate(options->plant_text);
    station->file_is_wrong = !text || !config_check(text, options->plant_path ? options->plant_path : "demo", error);
    if (!station->file_is_wrong)
        return text;
    error_set(&station->file_error, "not in force: %s", error->text);
    free(text);
    return NULL;
}

bool keeper_reload(struct station *station, const char *who, struct error *error)
{
    char *file = keeper_read_file(station, error);
    if (!file)
        return false;
    struct revision next =
        config_apply(&station->revision, file, who, "the plant file was read again", station_notes(station));
    next.file_crc = text_crc(file);
    free(file);
    return keeper_adopt(station, next, error);
}

bool keeper_restore(struct station *station, int64_t id, const char *who, struct error *error)
{
    struct revision next;
    return config_restore(station->options.folder, &station->revision, id, who, &next, error) &&
           keeper_adopt(station, next, error);
}

void keeper_back_up(struct station *station, const char *who)
{
    struct error error;
    struct plant *plant = config_build(station->revision.text, "", &error);
    if (plant)
        revise(station, plant, who, BACKUP_REASON);
}

bool keeper_first_start(struct station *station, const char *who, struct error *error)
{
    char *file = keeper_read_file(station, error);
    if (!file)
        return false;
    char *text = config_first_start(&station->revision, file);
    struct revision next = config_successor(&station->revision, text, file, who, "FIRST START");
    next.file_crc = text_crc(file);
    free(text);
    free(file);
    if (!keeper_adopt(station, next, error))
        return false;
    struct state *cold = state_create(station->plant, 0);
    station_lock(station);
    state_restart_cold(station->state, station->plant, cold);
    station_unlock(station);
    free(cold);
    keeper_touch(station);
    event_log(station_notes(station), EVENT_CONFIG, POINT_NONE, who,
              "FIRST START: the plant file alone, and a cold state; PINs and servers' addresses stay");
    return true;
}
