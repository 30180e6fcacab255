/* GET /api/energy. */
#include "ui/web/past/routes.h"

#include "ui/history/energy.h"
#include "ui/web/past/queries.h"

/* Narrowed to what is recorded, since every day takes a row. The seasons need no start. */
static void choose_time(const struct query *query, struct archive *archive)
{
    int64_t first_s, end_s;
    if (!history_span(query->db, &first_s, &end_s))
        return;
    archive->to_s = query->to_s < end_s ? query->to_s : end_s;
    archive->from_s = query->from_s == INT64_MIN ? archive->to_s - 1 : query->from_s;
    if (archive->from_s < first_s)
        archive->from_s = first_s;
}

static void work(struct query *query)
{
    struct error trouble = {""};
    struct archive archive = {
        .db = query->db, .plant = (struct plant *)query->plant, .hourly = true, .trouble = &trouble};
    struct energy energy;
    choose_time(query, &archive);
    energy_gather(&energy, &archive);
    if (*trouble.text)
        query_refuse(query, STATUS_UNAVAILABLE, "%s", trouble.text);
    else
        query->json = energy_json(&energy);
    energy_free(&energy);
}

void api_energy(struct api *api, struct exchange *exchange)
{
    queries_run(api->queries, exchange, QUERY_LONG, work);
}
