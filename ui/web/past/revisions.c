/* GET /api/revisions and /api/revisions/N. */
#include "ui/web/past/routes.h"

#include "core/language/sentence.h"
#include "ui/history/revisions_json.h"
#include "ui/web/api/plant_file.h"
#include "ui/web/past/queries.h"

static void translate_reasons(const struct query *query, cJSON *list)
{
    cJSON *item;
    cJSON_ArrayForEach(item, list) cJSON_AddStringToObject(
        item, "reason_translated",
        sentence_translate(query->language, &query->plant->dictionary, "reason", json_text(item, "reason")).text);
}

static void list_revisions(struct query *query)
{
    query->json = cJSON_CreateObject();
    cJSON *list = revisions_json_log(query->db);
    cJSON_AddItemToObject(query->json, "revisions", list);
    if (query->language != LANGUAGE_ENGLISH)
        translate_reasons(query, list);
}

static void show_revision(struct query *query)
{
    struct revision revision = {0};
    int id;
    if (!integer_parse(query->segment, &id) || !revision_read(query->db, id, &revision) || revision.id != id) {
        query_refuse(query, STATUS_NOT_FOUND, "there is no revision %s", query->segment);
    } else if (!revision_is_sound(&revision)) {
        query_refuse(query, STATUS_CONFLICT, "revision %d is damaged", id);
    } else {
        query->json = cJSON_CreateObject();
        revisions_json_describe(query->json, &revision);
        cJSON_AddStringToObject(query->json, "text", revision.text);
        plant_file_add_diff(query->json, query->plant->document.text, revision.text);
    }
    revision_free(&revision);
}

void api_revisions(struct api *api, struct exchange *exchange)
{
    queries_run(api->queries, exchange, QUERY_RECORDS, list_revisions);
}

void api_revision(struct api *api, struct exchange *exchange)
{
    queries_run(api->queries, exchange, QUERY_RECORDS, show_revision);
}
