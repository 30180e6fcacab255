/* The store's work on the state folder, all of it in the store's thread. */
#pragma once

#include "db/decisions.h"
#include "db/history/outbox.h"
#include "db/history/writer.h"
#include "db/retained_copy.h"
#include "db/retained_row.h"
#include "db/revision.h"

enum { RECORDS_QUEUED = 16384, REVISIONS_QUEUED = 64, DECISIONS_QUEUED = 32 };

/* What is to go into one transaction. */
struct batch {
    struct record records[RECORDS_QUEUED];
    size_t count;
    struct events events;
    struct revision revisions[REVISIONS_QUEUED];
    size_t revision_count;
    struct decision_part decisions[DECISIONS_QUEUED];
    size_t decision_count;
    char *retained;
    struct cursors cursors;
};

/* Moves what there is room for. Revisions always move, at the cost of the oldest. */
void batch_move(struct batch *to, struct batch *from);
void batch_add_revision(struct batch *batch, struct revision revision);
void batch_empty(struct batch *batch);

struct disk {
    char *folder;
    bool simulation;
    struct history_settings settings;
    sqlite3 *db;
    struct wal_index *wal_index; /* NULL in a simulation */
    int journal_pages;
    int replaced_file; /* see page_size_update */
    struct writer writer;
    struct revision newest; /* kept to mend its copies from */
    bool row_due, backup_due;
    struct retained_row retained;
    int64_t row_crc; /* of the retained values that are known to be in the database, or NO_ROW */
    int64_t pruned_s;
    struct history_settings pruned_by; /* those of the last pruning by age */
    int set_aside;
    struct events notes; /* of damage found */
};

/* Touches nothing until the first write. */
void disk_init(struct disk *disk, const char *folder, bool simulation);

/* Opens the database now if it can, which creates one that is missing. */
void disk_connect(struct disk *disk);

/* Before that, for a database of an earlier release. It stays locked for as long as copying it takes. */
void disk_update_page_size(struct disk *disk, double max_size);

/* The first two in one. Fails only for a database of a newer format. */
bool disk_open(struct disk *disk, const char *folder, bool simulation, struct error *error);
void disk_close(struct disk *disk);

/* Empties the batch if it was written. */
bool disk_write(struct disk *disk, struct batch *batch, struct error *error);

/* Writes only config.backup, for a database that must not be touched yet. The batch stays as it is. */
void disk_write_backup(struct disk *disk, const struct batch *batch);

/* An empty text removes the file. */
bool disk_write_driven(const struct disk *disk, const char *text);

/* Checks both copies of the newest revision. Returns true if one needs writing again. */
bool disk_verify(struct disk *disk);

/* Renames a damaged database. The next write starts a new one. */
void disk_set_aside(struct disk *disk, const char *cause);

bool disk_has_outside_reader(struct disk *disk);
