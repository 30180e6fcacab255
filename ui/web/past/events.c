/* GET /api/events. */
#include "ui/web/past/routes.h"

#include "core/language/sentence.h"
#include "regulator/daemon/access/places.h"
#include "ui/history/events.h"
#include "ui/web/past/queries.h"

enum { USUAL_EVENTS = 100, EVENTS_MOST = 2000 };

static void add_event(const struct query *query, cJSON *list, sqlite3_stmt *row)
{
    cJSON *event = events_add_json(list, row);
    if (query->role < ROLE_TECHNICIAN)
        places_hide_in_item(event);
    if (query->language != LANGUAGE_ENGLISH)
        cJSON_AddStringToObject(
            event, "text_translated",
            sentence_translate(query->language, &query->plant->dictionary, "event", json_text(event, "text")).text);
}

static bool read_filter(struct query *query, struct label *kind, point_id *point)
{
    char name[128];
    struct error error;
    if (!query_parameter(query, "kind", kind->text, sizeof kind->text) ||
        !query_parameter(query, "point", name, sizeof name))
        return false;
    if (*kind->text && !events_check_kind(kind->text, &error))
        return query_refuse(query, STATUS_BAD_REQUEST, "kind: %s", error.text);
    *point = *name ? dictionary_find(&query->plant->dictionary, name, &error) : POINT_NONE;
    return !*name || *point || query_refuse(query, STATUS_NOT_FOUND, "%s", error.text);
}

static void work(struct query *query)
{
    struct label kind;
    point_id point = POINT_NONE;
    int limit = USUAL_EVENTS, status;
    if (!read_filter(query, &kind, &point) || !query_number(query, "limit", 1, EVENTS_MOST, &limit))
        return;
    query->json = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(query->json, "events");
    sqlite3_stmt *rows = events_select(query->db, query->from_s, query->to_s, kind.text, point, limit);
    while ((status = sqlite3_step(rows)) == SQLITE_ROW)
        add_event(query, list, rows);
    if (status != SQLITE_DONE)
        query_refuse(query, STATUS_UNAVAILABLE, "cannot read the events: %s", sqlite3_errmsg(query->db));
    sqlite3_finalize(rows);
}

void api_events(struct api *api, struct exchange *exchange)
{
    queries_run(api->queries, exchange, QUERY_RECORDS, work);
}
