#include "core/text.h"
#include "ui/diagnosis/diagnosis.h"

#include <string.h>

static struct label filling(const struct diagnosis *diagnosis, const struct finding *finding, const char *placeholder)
{
    struct label label;
    if (placeholder[1] == 'n') {
        const double figure = finding->figure[placeholder[2] == '2'];
        return number_rounded(figure, fabs(figure) < 100);
    }
    if (placeholder[1] == 'p')
        return dictionary_title(&diagnosis->plant->dictionary, finding->point);
    text_copy(label.text, sizeof label.text, finding->loop->section->title);
    return label;
}

static void add_text(cJSON *item, const struct diagnosis *diagnosis, const struct finding *finding)
{
    char text[300] = "";
    for (const char *rest = finding->rule->text; *rest;) {
        const int fixed = (int)strcspn(rest, "{");
        text_append(text, sizeof text, "%.*s", fixed, rest);
        rest += fixed;
        if (*rest) {
            text_append(text, sizeof text, "%s", filling(diagnosis, finding, rest).text);
            rest += strcspn(rest, "}") + 1;
        }
    }
    cJSON_AddStringToObject(item, "text", text);
}

static void add_or_null(cJSON *item, const char *key, const char *text)
{
    cJSON_AddItemToObject(item, key, text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

static void add_finding(cJSON *item, const struct diagnosis *diagnosis, const struct finding *finding)
{
    const struct rule *rule = finding->rule;
    cJSON_AddStringToObject(item, "kind", rule->kind);
    cJSON_AddStringToObject(item, "loop", finding->loop->section->title);
    add_or_null(item, "point", strstr(rule->text, "{point}") ? point_name(finding->point).text : NULL);
    cJSON_AddNumberToObject(item, "from",
                            (double)(finding->from_s > diagnosis->from_s ? finding->from_s : diagnosis->from_s));
    cJSON_AddNumberToObject(item, "to", (double)(finding->to_s < diagnosis->to_s ? finding->to_s : diagnosis->to_s));
    add_text(item, diagnosis, finding);
    cJSON *evidence = cJSON_AddObjectToObject(item, "evidence");
    json_add_rounded(evidence, "hours", (double)finding->faulty_s / HOUR_S, 1);
    for (int i = 0; i < RULE_FIGURES && rule->figures[i]; i++)
        json_add_rounded(evidence, rule->figures[i], finding->figure[i], 1);
    cJSON_AddStringToObject(item, "cause", rule->cause);
    cJSON_AddStringToObject(item, "check", rule->check);
    add_or_null(item, "looks_like", rule->looks_like);
    add_or_null(item, "caveat",
                finding->inferred
                    ? TRANSLATABLE("the wanted temperature is not recorded, and was taken from the plant file")
                    : NULL);
    json_add_rounded(item, "cost_kwh", finding->cost_kwh > 0 ? finding->cost_kwh : BAD, 0);
}

cJSON *diagnosis_json(const struct diagnosis *diagnosis)
{
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "from", (double)diagnosis->from_s);
    cJSON_AddNumberToObject(result, "to", (double)diagnosis->to_s);
    cJSON *findings = cJSON_AddArrayToObject(result, "findings");
    for (size_t i = 0; i < diagnosis->count; i++)
        add_finding(json_append_object(findings), diagnosis, &diagnosis->findings[i]);
    cJSON *unjudged = cJSON_AddArrayToObject(result, "not_judged");
    for (size_t i = 0; i < diagnosis->unjudged_count; i++) {
        const struct unjudged *one = &diagnosis->unjudged[i];
        cJSON *item = json_append_object(unjudged);
        cJSON_AddStringToObject(item, "kind", one->rule->kind);
        add_or_null(item, "loop", one->loop ? one->loop->section->title : NULL);
        cJSON_AddStringToObject(item, "reason", one->reason);
    }
    return result;
}
