/* Finding a sound configuration at the start, when the database is read late, and if the running one is damaged. */
#include "regulator/daemon/configuration/configuration.h"

#include "regulator/config/choose.h"
#include "regulator/daemon/configuration/private.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum { VERIFY_MS = 10 * SECOND_MS };

/* Of the revisions that the controller makes by itself. Stored rows have this text. */
static const char automatic_author[] = "guard";

static bool choose(struct configuration *config, struct revision *chosen, bool *stored)
{
    struct error error;
    char *file = configuration_read_file(config, &error);
    const bool found = config_choose(config->folder, file, chosen, stored, logger_notes(config->logger));
    free(file);
    return found;
}

/* The same choice from what is at hand, for a database that cannot be opened in the usual way just now. */
static bool choose_without_database(struct configuration *config, const struct revision *row, bool *stored)
{
    struct revision backup, *chosen = &config->revision;
    struct error error;
    backup_read(config->folder, &backup);
    const bool row_serves =
        revision_is_sound(row) && !config_is_of_import(row) && row->id >= backup.id && config_is_usable(row->text);
    struct revision found = {0};
    if (row_serves || (backup.text && config_is_usable(backup.text)))
        found = revision_copy(row_serves ? row : &backup);
    found.id = config->known_id = row->id > backup.id ? row->id : backup.id;
    revision_free(&backup);
    char *file = configuration_read_file(config, &error);
    const bool edited = file && (!found.text || found.file_crc != text_crc(file));
    /* Whether a database that is still unread has it is settled when that is read. */
    *stored = !edited && (row_serves || !row->text);
    *chosen = found;
    if (edited) {
        *chosen = config_apply(&found, file, "plant file", "read from the plant file", logger_notes(config->logger));
        chosen->file_crc = text_crc(file);
        revision_free(&found);
    }
    config->first_id = chosen->id;
    free(file);
    return chosen->text != NULL;
}

void configuration_start(struct configuration *config, enum mode asked)
{
    const enum mode mode = warm_start_resume_mode(config->warm, asked);
    struct stored database;
    const bool at_hand = store_take_stored(config->store, &database) && !database.without_locks;
    bool stored;
    const bool found = at_hand ? choose(config, &config->revision, &stored)
                               : choose_without_database(config, &database.revision, &stored);
    struct error error;
    struct plant *plant = config_build(found ? config->revision.text : "[station]\nname = FIRST START\n", "", &error);
    /* It was built a moment ago, so the computer is short of something. Nothing has been driven or stored yet. */
    if (!plant) {
        complain("promos: the configuration cannot be built: %s", error.text);
        _exit(EXIT_FAILURE);
    }
    scanner_create_state(config->scanner, plant, mode);
    warm_start_begin(config->warm, found ? plant : NULL, &database);
    stored_free(&database);
    configuration_swap(config, plant);
    config->verify_due_ms = clock_monotonic_ms() + VERIFY_MS;
    if (!found) {
        scanner_enter_first_start(config->scanner);
        return;
    }
    scanner_set_mode(config->scanner, mode, "");
    event_log(logger_notes(config->logger), stored ? EVENT_SYSTEM : EVENT_CONFIG, POINT_NONE, "",
              "revision %" PRId64 ": %s", config->revision.id, config->revision.reason);
    if (stored)
        store_verify_against(config->store, &config->revision);
    else
        store_add_revision(config->store, &config->revision);
    storing_mark_changed(config->storing);
}

static void repair(struct configuration *config)
{
    struct revision sound = {0};
    struct error error;
    bool stored;
    event_log(logger_notes(config->logger), EVENT_CONFIG, POINT_NONE, "",
              "the running configuration is damaged (CRC); restoring it");
    /* The copy in memory comes first, since the disk may have been failing. */
    if (revision_is_sound(&config->revision))
        sound = revision_copy(&config->revision);
    else
        choose(config, &sound, &stored);
    const int64_t id = config->revision.id > sound.id ? config->revision.id : sound.id;
    revision_free(&config->revision);
    config->revision.id = sound.id = id;
    if (!sound.text ||
        !configuration_adopt(
            config, config_successor(&sound, sound.text, sound.source, automatic_author, "restored after damage"),
            &error))
        scanner_enter_first_start(config->scanner);
    revision_free(&sound);
}

/* A start with no copy of the newest revision ran an older one, or the plant file without the operators' changes. */
static void take_up_revision(struct configuration *config, const struct revision *stored)
{
    struct revision *running = &config->revision;
    struct error error;
    if (running->text && running->id == config->known_id && running->id > stored->id)
        store_add_revision(config->store, running);
    if (stored->id <= config->known_id || config_is_of_import(stored) || !revision_is_sound(stored) ||
        !config_is_usable(stored->text))
        return;
    const struct revision *source = running->text ? running : stored;
    char *text =
        running->text ? config_merge(stored, running->text, logger_notes(config->logger)) : duplicate(stored->text);
    /* The revisions made meanwhile are still queued, and will follow the stored ones. */
    running->id = stored->id + running->id - config->first_id + 1;
    struct revision next =
        config_successor(running, text, source->source, automatic_author, "the stored configuration was taken up");
    next.file_crc = source->file_crc;
    free(text);
    configuration_adopt(config, next, &error);
}

static void verify(struct configuration *config)
{
    struct error error;
    if (scanner_in_first_start(config->scanner))
        configuration_reload(config, automatic_author, &error);
    else if (!revision_is_sound(&config->revision) ||
             plant_checksum(scanner_plant(config->scanner)) != config->checksum)
        repair(config);
}

void configuration_tick(struct configuration *config, int64_t now_ms)
{
    if (now_ms >= config->verify_due_ms) {
        config->verify_due_ms = now_ms + VERIFY_MS;
        verify(config);
    }
    struct stored stored;
    if (!warm_start_poll(config->warm, &stored))
        return;
    take_up_revision(config, &stored.revision);
    warm_start_take_up(config->warm, &stored);
    stored_free(&stored);
    storing_mark_changed(config->storing);
}
