/* Accepted configurations: rows of config_revision, and the second copy of the newest in config.backup. */
#pragma once

#include "db/database.h"

struct revision {
    int64_t id; /* 0 for none */
    int64_t time_s;
    char author[48];
    char reason[200];
    char *text;
    char *source; /* the last file that was applied; what differs from it is the operators' changes */
    uint32_t crc, source_crc;
    uint32_t file_crc; /* of the controller's own plant file as last seen, to tell when it has been edited */
};

uint32_t text_crc(const char *text);

/* Copies the texts in, and works out their CRCs. */
void revision_set_texts(struct revision *revision, const char *text, const char *source);
bool revision_is_sound(const struct revision *revision);
struct revision revision_copy(const struct revision *revision);
void revision_free(struct revision *revision);

bool revision_insert(sqlite3 *db, const struct revision *revision);

/* Reads the newest row whose id is at most that, sound or not. False if there is none. */
bool revision_read(sqlite3 *db, int64_t newest_id, struct revision *revision);

/* Reads exactly that revision from a state folder, and refuses it if it is damaged. */
bool revision_fetch(const char *folder, int64_t id, struct revision *revision, struct error *error);

bool backup_write(const char *folder, const struct revision *revision, struct error *error);

enum backup_state { BACKUP_SOUND, BACKUP_ABSENT, BACKUP_DAMAGED };
enum backup_state backup_read(const char *folder, struct revision *revision);

/* What revision_recover found on its way. */
struct recovery {
    int64_t newest_id;  /* of all copies, sound or not */
    int64_t damaged_id; /* the newest row, if it could not be used */
    enum backup_state backup;
    bool from_backup;
};

/* Finds the newest sound revision, in the database or else in the second copy, that `usable` accepts (if given). */
bool revision_recover(const char *folder, bool (*usable)(const char *text), struct revision *revision,
                      struct recovery *recovery);
