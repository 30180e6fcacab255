#include "db/ranks.h"

#include "core/process/points.h"
#include "core/text.h"

#include <stdio.h>
#include <string.h>

/* "TUP1 set to 55" */
static bool tells_of_point(const char *reason)
{
    static const char verb[] = " set to ";
    const char *at = strstr(reason, verb);
    struct label name;
    double value;
    if (!at || !number_parse(at + strlen(verb), &value))
        return false;
    text_format(name.text, sizeof name.text, "%.*s", (int)(at - reason), reason);
    return point_has(point_by_name(name.text), TRAIT_WRITABLE);
}

enum revision_rank revision_rank(const char *author, const char *reason)
{
    struct label title, key;
    char equals;
    if (!strcmp(author, "panel operator") || tells_of_point(reason))
        return RANK_SETPOINT;
    if (sscanf(reason, "[%47[^]]] %47s %c", title.text, key.text, &equals) != 3 || equals != '=')
        return RANK_MILESTONE;
    const point_id point = point_by_key(title.text, key.text);
    return point && !point_has(point, TRAIT_TECHNICAL) ? RANK_SETPOINT : RANK_KEY;
}

struct ranked_revision *revisions_choose(sqlite3 *db, size_t most, size_t *count)
{
    sqlite3_stmt *rows = database_query(db, "SELECT id, author, reason FROM config_revision ORDER BY id DESC", "");
    struct ranked_revision *list = NULL;
    bool backup_seen = false;
    *count = 0;
    while (sqlite3_step(rows) == SQLITE_ROW) {
        const char *reason = database_text(rows, 2);
        const bool backup = !strcmp(reason, BACKUP_REASON);
        const struct ranked_revision item = {sqlite3_column_int64(rows, 0),
                                             revision_rank(database_text(rows, 1), reason),
                                             *count < REVISIONS_ALWAYS_CHOSEN || (backup && !backup_seen)};
        *APPEND(list, *count) = item;
        backup_seen |= backup;
    }
    sqlite3_finalize(rows);
    for (int rank = RANK_MILESTONE; rank >= RANK_SETPOINT; rank--) {
        for (size_t i = 0; i < *count && most; i++) {
            if ((int)list[i].rank != rank)
                continue;
            list[i].chosen = true;
            most--;
        }
    }
    return list;
}
