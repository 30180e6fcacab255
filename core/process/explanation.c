#include "core/process/explanation.h"

#include "core/clock.h"
#include "core/language/sentence.h"
#include "core/text.h"

#include <stdarg.h>
#include <stdlib.h>

enum { DEEPEST = 200, LONGEST = 3000, FURTHEST_ASIDE = 2 };

struct branch explain(struct branch at, bool decides, const char *format, ...)
{
    struct explanation *explanation = at.explanation;
    const struct branch under = {explanation, at.depth + 1, at.decides && decides, at.aside};
    if (at.depth >= DEEPEST + 64 || explanation->count > 2 * (size_t)LONGEST)
        return under;
    struct reason *reason = APPEND(explanation->reasons, explanation->count);
    *reason = (struct reason){.depth = at.depth, .decides = under.decides};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason->text, sizeof reason->text, format, arguments);
    va_end(arguments);
    text_make_printable(reason->text);
    return under;
}

struct branch explain_quoted(struct branch under, int length)
{
    under.explanation->reasons[under.explanation->count - 1].quoted = length;
    return under;
}

void explain_momentary(struct branch under)
{
    under.explanation->reasons[under.explanation->count - 1].momentary = true;
}

static void refer_to_point(struct branch at, bool decides, const char *text, point_id point, bool as_seen)
{
    struct reason *reason = APPEND(at.explanation->reasons, at.explanation->count);
    *reason = (struct reason){.depth = at.depth, .decides = at.decides && decides, .point = point, .as_seen = as_seen};
    text_copy(reason->text, sizeof reason->text, text);
}

static void add_point(struct branch at, bool decides, const char *role, point_id point, double seen)
{
    struct explanation *explanation = at.explanation;
    if (explanation->shallow) {
        const double value = explanation->image->value[point];
        const bool same_truth = is_on(value) == is_on(seen) && is_bad(value) == is_bad(seen);
        refer_to_point(at, decides, same_truth ? role : number_rounded(seen, 3).text, point, !same_truth);
        return;
    }
    const struct point_info *info = &explanation->dictionary->info[point];
    const double value = explanation->image->value[point];
    const bool repeated = point_set_has(&explanation->expanded, point);
    const bool cut = at.depth >= DEEPEST || explanation->count > LONGEST ||
                     (at.aside >= FURTHEST_ASIDE && (info->writer || point_in(point, POINT_L, 2 * GATES)));
    char tail[200] = "";
    if (*info->unit && !is_bad(value))
        text_append(tail, sizeof tail, " %s", info->unit);
    if (!is_same(value, seen))
        text_append(tail, sizeof tail, ", but %s when the gate ran", number_rounded(seen, 3).text);
    if (*info->text)
        text_append(tail, sizeof tail, " \"%s\"", info->text);
    struct branch under =
        explain(at, decides, "%s%s%s = %s%s%s", role, *role ? ": " : "",
                dictionary_title(explanation->dictionary, point).text, number_rounded(value, 3).text, tail,
                repeated ? " (see above)"
                : cut    ? " (ask about it for more)"
                         : "");
    if (repeated || cut)
        return;
    point_set_add(&explanation->expanded, point);
    const size_t before = explanation->count;
    under.aside += !under.decides;
    explanation->expand(under, point);
    if (explanation->count == before)
        point_set_remove(&explanation->expanded, point);
}

void explain_point(struct branch at, bool decides, const char *role, point_id point)
{
    add_point(at, decides, role, point, at.explanation->image->value[point]);
}

void explain_point_as_seen(struct branch at, bool decides, point_id point, double seen)
{
    add_point(at, decides, "", point, seen);
}

static bool has_later_sibling(const struct explanation *explanation, size_t index)
{
    const int depth = explanation->reasons[index].depth;
    while (++index < explanation->count && explanation->reasons[index].depth > depth)
        continue;
    return index < explanation->count && explanation->reasons[index].depth == depth;
}

void explanation_print(const struct explanation *explanation, enum language language, FILE *out)
{
    bool continues[DEEPEST + 64] = {false};
    for (size_t i = 0; i < explanation->count; i++) {
        const struct reason *reason = &explanation->reasons[i];
        continues[reason->depth] = has_later_sibling(explanation, i);
        for (int depth = 1; depth < reason->depth; depth++)
            fputs(continues[depth] ? "│  " : "   ", out);
        if (reason->depth)
            fprintf(out, "%s%s ", continues[reason->depth] ? "├" : "└", reason->decides ? "*" : "─");
        fprintf(out, "%s", sentence_translate(language, explanation->dictionary, "why", reason->text).text);
        if (reason->as_of_s)
            fprintf(out, " [%s]", clock_text(reason->as_of_s).text + sizeof "2026-01-15");
        fputc('\n', out);
    }
    if (explanation->count > 1)
        fprintf(out, "%s\n", translate(language, "(* marks what decides)"));
}

cJSON *explanation_json(const struct explanation *explanation)
{
    cJSON *root = cJSON_CreateObject();
    cJSON *parents[DEEPEST + 64] = {NULL};
    for (size_t i = 0; i < explanation->count; i++) {
        const struct reason *reason = &explanation->reasons[i];
        cJSON *node = reason->depth ? json_append_object(parents[reason->depth - 1]) : root;
        cJSON_AddStringToObject(node, "text", reason->text);
        cJSON_AddBoolToObject(node, "decides", reason->decides);
        if (reason->as_of_s)
            cJSON_AddNumberToObject(node, "as_of", (double)reason->as_of_s);
        parents[reason->depth] = cJSON_AddArrayToObject(node, "because");
    }
    return root;
}

void explanation_free(struct explanation *explanation)
{
    free(explanation->reasons);
}
