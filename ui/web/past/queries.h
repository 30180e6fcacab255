/* Routes that read the database. Each query runs off the main thread, with a connection of its own, for a limited time,
 * and stops when its client leaves. A new one is a query_work function and a handler that calls queries_run. */
#pragma once

#include "ui/web/api/handlers.h"

/* All that the work may use. */
struct query {
    sqlite3 *db;
    const char *folder;
    const struct plant *plant;
    enum role role;
    const char *parameters, *segment;
    enum language language; /* the parameter of that name */
    int64_t from_s, to_s;   /* likewise; INT64_MIN and INT64_MAX when absent */

    /* The answer: one of these three. Only `json` and `error` have their secrets hidden afterwards. */
    cJSON *json;
    char *text;
    struct error error;
    const char *type, *file_name; /* of `text`; with a name, a browser saves it */
    enum http_status status;      /* of `error` */
};

typedef void query_work(struct query *query);

enum query_kind {
    QUERY_RECORDS, /* reads few rows, whatever it is asked */
    QUERY_SAMPLES, /* the newest are stored first, and a long time waits behind other long ones only */
    QUERY_LONG,    /* reads many rows, whatever it is asked */
};

struct queries *queries_create(const struct daemon_parts *parts);

/* No exchange may still be waiting. */
void queries_free(struct queries *queries);

void queries_run(struct queries *queries, struct exchange *exchange, enum query_kind kind, query_work *work);

/* These are for the work. Each returns false after setting the error. An absent number is left as it is. */
PRINTF(3, 4) bool query_refuse(struct query *query, enum http_status status, const char *format, ...);
bool query_parameter(struct query *query, const char *name, char *value, size_t size);
bool query_number(struct query *query, const char *name, int low, int high, int *value);
