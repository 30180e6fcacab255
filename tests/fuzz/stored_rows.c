/* Seeds: tests/fuzz/seeds/stored_rows.txt */
#include "core/file.h"
#include "db/history/readings.h"
#include "db/retained_row.h"
#include "tests/fuzz/fuzz.h"

static sqlite3 *database_with_retained_row(void)
{
    sqlite3 *db;
    struct error error;
    struct retained_row row = {0};
    char folder[] = "/tmp/promos-fuzz-XXXXXX";
    database_open(mkdtemp(folder), true, &db, &error);
    file_remove_folder(folder);
    if (!retained_row_write(&row, db, "R1 12.5\nL1 1\n", true))
        abort();
    retained_row_free(&row);
    return db;
}

/* Any bytes as a sample's codes and readings, and as the difference of the retained values. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static sqlite3 *db;
    if (!db)
        db = database_with_retained_row();
    double values[40];
    char *text = fuzz_text(data, size);
    codes_read(data, size, size ? (size_t)(int8_t)data[size - 1] : 0, values, COUNT(values));
    readings_parse(text, values, COUNT(values));
    free(text);

    sqlite3_stmt *row = database_query(db, "INSERT INTO retained_difference VALUES (1, 0, ?, ?)", "i",
                                       size ? (int64_t)(int8_t)data[size - 1] : 0);
    sqlite3_bind_blob(row, 2, size ? data : (const uint8_t *)"", (int)size, NULL);
    if (!database_run(db, "BEGIN") || !database_finish(row))
        abort();
    const int status = retained_row_read(db, &text);
    if (status != (text ? SQLITE_ROW : SQLITE_MISMATCH) || !database_run(db, "ROLLBACK"))
        abort();
    free(text);
    return 0;
}
