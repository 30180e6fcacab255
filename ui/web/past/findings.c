/* GET /api/findings. */
#include "ui/web/past/routes.h"

#include "core/language/sentence.h"
#include "regulator/daemon/storing/findings_file.h"
#include "ui/diagnosis/diagnosis.h"
#include "ui/web/past/queries.h"

static void add_translations(const struct query *query, cJSON *item)
{
    static const char *const keys[][2] = {{"cause", "cause_translated"},
                                          {"check", "check_translated"},
                                          {"looks_like", "looks_like_translated"},
                                          {"caveat", "caveat_translated"},
                                          {"reason", "reason_translated"}};
    if (*json_text(item, "text"))
        cJSON_AddStringToObject(
            item, "text_translated",
            sentence_translate(query->language, &query->plant->dictionary, "event", json_text(item, "text")).text);
    for (size_t i = 0; i < COUNT(keys); i++)
        if (*json_text(item, keys[i][0]))
            cJSON_AddStringToObject(item, keys[i][1], translate(query->language, json_text(item, keys[i][0])));
}

/* Takes the result over. With none, the times are null and the lists empty. */
static void answer(struct query *query, cJSON *result)
{
    static const char *const times[] = {"time", "from", "to"}, *const lists[] = {"findings", "not_judged"};
    query->json = cJSON_CreateObject();
    for (size_t i = 0; i < COUNT(times); i++)
        json_add_rounded(query->json, times[i], json_number(result, times[i]), 0);
    for (size_t i = 0; i < COUNT(lists); i++) {
        cJSON *item, *list = cJSON_DetachItemFromObject(result, lists[i]);
        cJSON_AddItemToObject(query->json, lists[i], list ? list : cJSON_CreateArray());
        cJSON_ArrayForEach(item, list) if (query->language != LANGUAGE_ENGLISH) add_translations(query, item);
    }
    cJSON_Delete(result);
}

static void judge_span(struct query *query)
{
    struct diagnosis diagnosis = {.plant = query->plant, .from_s = query->from_s, .to_s = query->to_s};
    struct error error;
    if (!diagnosis_limit_to_history(&diagnosis, query->db))
        answer(query, NULL);
    else if (diagnosis_run(&diagnosis, query->db, &error))
        answer(query, diagnosis_json(&diagnosis));
    else
        query_refuse(query, STATUS_UNAVAILABLE, "%s", error.text);
    diagnosis_free(&diagnosis);
}

static void work(struct query *query)
{
    if (query->from_s != INT64_MIN)
        judge_span(query);
    else if (query->to_s != INT64_MAX)
        query_refuse(query, STATUS_BAD_REQUEST, "to: give from as well");
    else
        answer(query, findings_file_read(query->folder));
}

void api_findings(struct api *api, struct exchange *exchange)
{
    queries_run(api->queries, exchange, QUERY_SAMPLES, work);
}
