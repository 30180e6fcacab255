#include "regulator/config/choose.h"

#include <inttypes.h>
#include <string.h>

static const char simulation_author[] = "simulate", simulation_reason[] = "simulation";

struct revision config_of_simulation(const char *file)
{
    return config_successor(&(struct revision){.file_crc = text_crc(file)}, file, file, simulation_author,
                            simulation_reason);
}

static const char import_author[] = "import", import_reason[] = "the plant of an imported log";

struct revision config_of_import(const char *file)
{
    return config_successor(&(struct revision){0}, file, file, import_author, import_reason);
}

bool config_is_of_import(const struct revision *revision)
{
    return !strcmp(revision->author, import_author) && !strcmp(revision->reason, import_reason);
}

static bool is_first_start(const struct revision *found)
{
    return !found->text || (!strcmp(found->author, simulation_author) && !strcmp(found->reason, simulation_reason));
}

static void report_damage(const struct recovery *recovery, const struct revision *found, const char *file,
                          struct events *notes)
{
    if (recovery->backup == BACKUP_DAMAGED)
        event_log(notes, EVENT_CONFIG, POINT_NONE, "", "config.backup, the second copy, is damaged (CRC)");
    if (recovery->damaged_id)
        event_log(notes, EVENT_CONFIG, POINT_NONE, "", "revision %" PRId64 " is damaged (CRC) or unusable",
                  recovery->damaged_id);
    if (found->text && (recovery->from_backup || recovery->damaged_id))
        event_log(notes, EVENT_CONFIG, POINT_NONE, "", "restored revision %" PRId64 " from %s", found->id,
                  recovery->from_backup ? "config.backup" : "the database");
    else if (!found->text && file && (recovery->damaged_id || recovery->backup == BACKUP_DAMAGED))
        event_log(notes, EVENT_CONFIG, POINT_NONE, "", "no stored copy is sound; restored from the plant file");
}

bool config_choose(const char *folder, const char *file, struct revision *chosen, bool *stored, struct events *notes)
{
    struct recovery recovery;
    struct revision found;
    revision_recover(folder, config_is_usable, &found, &recovery);
    if (config_is_of_import(&found))
        revision_free(&found);
    report_damage(&recovery, &found, file, notes);
    const bool intact =
        found.text && found.id == recovery.newest_id && !recovery.from_backup && recovery.backup == BACKUP_SOUND;
    found.id = recovery.newest_id;
    *stored = false;
    if (file && (is_first_start(&found) || found.file_crc != text_crc(file))) {
        *chosen = config_apply(&found, file, "plant file",
                               is_first_start(&found) ? "first start from the plant file" : "the plant file was edited",
                               notes);
        chosen->file_crc = text_crc(file);
    } else if (found.text && !intact) {
        *chosen = config_successor(&found, found.text, found.source, "guard", "restored after damage");
    } else {
        *chosen = found;
        *stored = intact;
        return intact;
    }
    revision_free(&found);
    return true;
}
