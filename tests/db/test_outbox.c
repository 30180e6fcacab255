#include "core/file.h"
#include "core/json.h"
#include "db/history/outbox.h"
#include "tests/support/check.h"

#include <stdlib.h>

static int drain(struct outbox *outbox, int batches)
{
    int rows = 0;
    for (char *text; batches-- && (text = outbox_peek(outbox)); outbox_advance(outbox)) {
        cJSON *batch = cJSON_Parse(text);
        rows += cJSON_GetArraySize(json_member(batch, "rows"));
        cJSON_Delete(batch);
        free(text);
    }
    return rows;
}

static void every_row_goes_once_across_a_restart_and_a_clock_that_stepped_back(void **state)
{
    char folder[] = "/tmp/promos-XXXXXX";
    struct error error;
    sqlite3 *db;
    assert_int_equal(database_open(mkdtemp(folder), true, &db, &error), DATABASE_OPEN);
    assert_true(database_run(
        db,
        "INSERT INTO point VALUES (1, 'AD1'), (2, 'AD2'), (3, 'o1'); INSERT INTO lap VALUES (0, 1, 700), (1, 1, NULL);"
        "INSERT INTO slot VALUES (1, 1, '$[0]'), (1, 2, '$[1]');"
        "CREATE TEMP TABLE n AS WITH RECURSIVE n(t) AS (VALUES (1) UNION SELECT t + 1 FROM n WHERE t < 700) SELECT t "
        "FROM n;"
        "INSERT INTO sample(time, lap, layout, readings) SELECT t, 0, 1, '[1,null]' FROM n; INSERT INTO "
        "repeated_sample SELECT t, 1, 1, '[1,2]' "
        "FROM n;"
        "INSERT INTO summary SELECT 2, t, p.id, l.id, 1, 0, 0, 0 FROM n, point p, lap l;"
        "INSERT INTO change SELECT t / 2, t % 2 * 500, 3, l.id, 1 FROM n, lap l;"
        "INSERT INTO event SELECT t, t, 'system', NULL, '', '\"' FROM n"));
    struct outbox first = {.folder = folder}, second = {.folder = folder};
    const int before = drain(&first, 12);
    assert_true(cursors_write(db, &first.cursors));
    assert_int_equal(before + drain(&second, -1), 700 * (2 * 2 + 3 * 2 + 2 + 1));
    outbox_close(&first);
    outbox_close(&second);
    sqlite3_close(db);
    file_remove_folder(folder);
}

RUN_TESTS(TEST(every_row_goes_once_across_a_restart_and_a_clock_that_stepped_back))
