#include "ui/report/report.h"

enum { ROWS_MOST = 200 };

void report_alarms(FILE *out, const struct archive *archive)
{
    sqlite3_stmt *rows = database_query(archive->db,
                                        "SELECT text, count(*), min(time), max(time) FROM events WHERE kind = 'alarm'"
                                        " AND time >= ? AND time < ? GROUP BY text ORDER BY 4 DESC",
                                        "ii", archive->from_s, archive->to_s);
    int count = 0;
    html_element(out, "h2", "Alarms");
    for (; sqlite3_step(rows) == SQLITE_ROW && count < ROWS_MOST; count++) {
        if (!count)
            html_table(out, "Alarm|>Times|First|Last");
        fputs("<tr>", out);
        html_element(out, "td", "%s", database_text(rows, 0));
        html_number_cell(out, database_real(rows, 1), 0);
        html_element(out, "td", "%s", clock_text(sqlite3_column_int64(rows, 2)).text);
        html_element(out, "td", "%s", clock_text(sqlite3_column_int64(rows, 3)).text);
    }
    sqlite3_finalize(rows);
    fputs(count ? "</table>\n" : "<p>None.</p>\n", out);
    if (count == ROWS_MOST)
        html_element(out, "p", "Only the latest %d are listed; promos events has them all.", ROWS_MOST);
}
