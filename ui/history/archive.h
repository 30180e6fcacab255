/* A state folder's history, opened for reading, whether or not its controller runs. */
#pragma once

#include "db/history/trace.h"
#include "regulator/plant/plant.h"
#include "ui/cli.h"

#define FROM_OPTION                                                                                                    \
    {                                                                                                                  \
        "from", "TIME", "such as yesterday, -6h, 06:00, 2026-01-15 or \"15.1.2026 6:00\""                              \
    }
#define TO_OPTION                                                                                                      \
    {                                                                                                                  \
        "to", "TIME", "the end, which is not included (default: the newest record)"                                    \
    }

struct archive {
    sqlite3 *db;
    struct plant *plant; /* the newest configuration, for names, units and the time zone */
    int64_t from_s, to_s;
    struct trace *uptime;
    bool hourly;                /* traces need be no finer */
    struct error *trouble;      /* if set, it takes what archive_trace would print */
    struct history_rows *ahead; /* read at once for many traces, or NULL */
};

/* With no --from, it takes the last `usual_s` before the end; all of the history if that is 0.
 * It prints what is wrong. Close the archive in any case. */
enum exit_status archive_open(struct archive *archive, const struct arguments *arguments, int64_t usual_s);
void archive_close(struct archive *archive);

/* A running controller holds back up to a minute of samples. */
void archive_ask_for_flush(const char *folder);

/* An empty trace for POINT_NONE, or when the history cannot be read, which it then prints. */
struct trace archive_trace(const struct archive *archive, point_id point);

/* The local midnight so many days after the one that begins a moment's day. */
int64_t midnight_after(int64_t unix_s, int days);

/* Reads now, today, yesterday (each with an optional time of day), 06:00, -6h, a date, or Unix time. */
bool when_parse(const char *text, int64_t now_s, int64_t *unix_s);
