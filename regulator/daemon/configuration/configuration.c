#include "regulator/daemon/configuration/configuration.h"

#include "core/file.h"
#include "core/settings/edit.h"
#include "core/settings/secret_spans.h"
#include "core/text.h"
#include "db/ranks.h"
#include "regulator/commands.h"
#include "regulator/config/change.h"
#include "regulator/config/merge.h"
#include "regulator/daemon/configuration/private.h"
#include "regulator/plant/ranges.h"
#include "regulator/retained.h"

#include <stdlib.h>
#include <string.h>

struct configuration *configuration_create(struct scanner *scanner, struct logger *logger, struct warm_start *warm,
                                           struct storing *storing, struct store *store, const char *folder,
                                           const char *plant_path, const char *plant_text)
{
    struct configuration *config = allocate(1, sizeof *config);
    *config = (struct configuration){.scanner = scanner,
                                     .logger = logger,
                                     .warm = warm,
                                     .storing = storing,
                                     .store = store,
                                     .folder = folder,
                                     .plant_path = plant_path,
                                     .plant_text = plant_text};
    return config;
}

void configuration_free(struct configuration *config)
{
    revision_free(&config->revision);
    free(config);
}

void configuration_on_swap(struct configuration *config, void (*listener)(void *context), void *context)
{
    config->listener = listener;
    config->listener_context = context;
}

const struct revision *configuration_revision(const struct configuration *config)
{
    return &config->revision;
}

const char *configuration_file_trouble(const struct configuration *config)
{
    return config->file_is_wrong ? config->file_error.text : NULL;
}

void configuration_swap(struct configuration *config, struct plant *plant)
{
    scanner_swap(config->scanner, plant);
    if (config->listener)
        config->listener(config->listener_context);
    config->checksum = plant_checksum(plant);
}

/* Takes both over. */
static void put_in_force(struct configuration *config, struct revision revision, struct plant *plant)
{
    revision_free(&config->revision);
    config->revision = revision;
    configuration_swap(config, plant);
    store_add_revision(config->store, &revision);
    storing_mark_changed(config->storing);
    config_announce(&revision, logger_notes(config->logger));
}

bool configuration_adopt(struct configuration *config, struct revision revision, struct error *error)
{
    const struct revision *current = &config->revision;
    const bool same = current->text && !scanner_in_first_start(config->scanner) &&
                      !strcmp(revision.text, current->text) && revision.source_crc == current->source_crc &&
                      revision.file_crc == current->file_crc;
    struct plant *plant = same ? NULL : config_build(revision.text, "configuration", error);
    if (plant)
        put_in_force(config, revision, plant);
    else
        revision_free(&revision);
    return same || plant;
}

static bool has_configuration(const struct configuration *config, struct error *error)
{
    return !scanner_in_first_start(config->scanner) || FAIL(error, "there is no configuration to change: FIRST START");
}

static struct plant *build_edited(struct configuration *config, const char *title, const char *key, const char *value,
                                  struct error *error)
{
    if (!has_configuration(config, error))
        return NULL;
    return config_set_key(scanner_plant(config->scanner), title, key, value, error);
}

static void revise(struct configuration *config, struct plant *plant, const char *who, const char *reason)
{
    put_in_force(
        config, config_successor(&config->revision, plant->document.text, config->revision.source, who, reason), plant);
}

bool configuration_set_key(struct configuration *config, const char *title, const char *key, const char *value,
                           const char *who, const char *reason, struct error *error)
{
    if (document_values_equal(document_value(&scanner_plant(config->scanner)->document, title, key), value))
        return true;
    struct plant *plant = build_edited(config, title, key, value, error);
    if (plant)
        revise(config, plant, who, reason);
    return plant != NULL;
}

bool configuration_edit(struct configuration *config, const struct config_edit *edit, const char *who,
                        const char *reason, struct error *error)
{
    struct plant *plant =
        has_configuration(config, error) ? config_edit(scanner_plant(config->scanner), edit, error) : NULL;
    if (plant)
        revise(config, plant, who, reason);
    return plant != NULL;
}

bool configuration_may_write(const struct configuration *config, point_id point, double value, struct error *error)
{
    const struct plant *plant = scanner_plant(config->scanner);
    /* A client that writes a block of settings sends back what the plant file says, too. */
    const bool as_in_file = point_family(point)->key && value == plant->dictionary.info[point].initial;
    return command_may_write(plant, point, value, error) && (as_in_file || entry_check(plant, point, value, error));
}

bool configuration_write(struct configuration *config, point_id point, double value, const char *who,
                         struct error *error)
{
    if (!configuration_may_write(config, point, value, error))
        return false;
    const struct plant *running = scanner_plant(config->scanner);
    const struct label title = setting_section(running, point);
    char text[160];
    setting_text(running, point, value, text, sizeof text);
    const struct label number = number_text(value);
    struct plant *plant = NULL;
    /* The file holds the value as text, so that is the precision at which it counts as changed. */
    if (*title.text && number_parse(number.text, &value) && value != running->dictionary.info[point].initial &&
        !(plant = build_edited(config, title.text, point_family(point)->key, text, error)))
        return false;
    struct state *state = scanner_lock(config->scanner);
    const bool changed = state->image.value[point] != value;
    command_write(state, running, point, value, who, error);
    scanner_note_write(config->scanner);
    scanner_unlock(config->scanner);
    warm_start_note_write(config->warm, point);
    if (plant) {
        char reason[120];
        text_format(reason, sizeof reason, "%s set to %s", point_name(point).text, number.text);
        revise(config, plant, who, reason);
    } else if (changed && retained_has_point(running, point)) {
        storing_mark_changed(config->storing);
    }
    /* One request may write more points than the queue holds events. */
    if (logger_notes(config->logger)->count >= EVENTS_QUEUED / 2)
        logger_flush(config->logger);
    return true;
}

bool configuration_apply(struct configuration *config, const char *file, const char *who, const char *reason,
                         struct error *error)
{
    struct error ignored;
    /* The file that is applied may be the controller's own, mended. */
    if (config->file_is_wrong)
        free(configuration_read_file(config, &ignored));
    return config_check(file, "the new file", error) &&
           configuration_adopt(config, config_apply(&config->revision, file, who, reason, logger_notes(config->logger)),
                               error);
}

bool configuration_replace(struct configuration *config, const char *text, const char *who, const char *reason,
                           struct error *error)
{
    return has_configuration(config, error) &&
           configuration_adopt(config, config_successor(&config->revision, text, config->revision.source, who, reason),
                               error);
}

char *configuration_read_file(struct configuration *config, struct error *error)
{
    char *text =
        config->plant_path ? file_read_text(config->plant_path, DOCUMENT_LIMIT, error) : duplicate(config->plant_text);
    config->file_is_wrong = !text || !config_check(text, config->plant_path ? config->plant_path : "demo", error);
    if (!config->file_is_wrong)
        return text;
    error_set(&config->file_error, "not in force: %s", error->text);
    /* It becomes an alarm, which is sent to others. */
    secret_spans_mask(config->file_error.text, sizeof config->file_error.text);
    free(text);
    return NULL;
}

bool configuration_reload(struct configuration *config, const char *who, struct error *error)
{
    char *file = configuration_read_file(config, error);
    if (!file)
        return false;
    struct revision next =
        config_apply(&config->revision, file, who, "the plant file was read again", logger_notes(config->logger));
    next.file_crc = text_crc(file);
    free(file);
    return configuration_adopt(config, next, error);
}

bool configuration_restore(struct configuration *config, int64_t id, const char *who, struct error *error)
{
    struct revision next;
    return config_restore(config->folder, &config->revision, id, who, &next, error) &&
           configuration_adopt(config, next, error);
}

void configuration_back_up(struct configuration *config, const char *who)
{
    struct error error;
    struct plant *plant = config_build(config->revision.text, "", &error);
    if (plant)
        revise(config, plant, who, BACKUP_REASON);
}

bool configuration_first_start(struct configuration *config, const char *who, struct error *error)
{
    char *file = configuration_read_file(config, error);
    if (!file)
        return false;
    char *text = config_first_start(&config->revision, file);
    struct revision next = config_successor(&config->revision, text, file, who, "FIRST START");
    next.file_crc = text_crc(file);
    free(text);
    free(file);
    if (!configuration_adopt(config, next, error))
        return false;
    struct state *cold = state_create(scanner_plant(config->scanner), 0);
    struct state *state = scanner_lock(config->scanner);
    state_restart_cold(state, scanner_plant(config->scanner), cold);
    scanner_unlock(config->scanner);
    free(cold);
    storing_mark_changed(config->storing);
    event_log(logger_notes(config->logger), EVENT_CONFIG, POINT_NONE, who,
              "FIRST START: the plant file alone, and a cold state; PINs and servers' addresses stay");
    warm_start_give_up(config->warm);
    return true;
}
