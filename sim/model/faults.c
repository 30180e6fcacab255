#include "sim/model/faults.h"

#include "core/text.h"

#include <stdlib.h>
#include <string.h>

static bool find_victim(struct fault *fault, const struct boiler_room_settings *room,
                        const struct dictionary *dictionary, const char *name, struct error *error)
{
    for (int i = 0; i < room->count; i++)
        if (text_is(name, room->sources[i].wiring.title))
            fault->source = i + 1;
    if (fault->source)
        return true;
    fault->point = dictionary_find(dictionary, name, NULL);
    if (!fault->point)
        return text_is(name, "supply") ||
               FAIL(error, "\"%s\" is not a source of this plant, an input, an output or \"supply\"", name);
    if (fault->point >= PHYSICAL_END || point_in(fault->point, POINT_C, COUNTERS))
        return FAIL(error, "%s cannot break; name an AD, R, i, o or DA point", name);
    return dictionary->info[fault->point].line || FAIL(error, "the plant does not use %s", name);
}

static bool parse_times(struct fault *fault, char *rest, struct error *error)
{
    int64_t ms = 0;
    char *length = strstr(rest, " for ");
    if (length) {
        *length = '\0';
        length = text_trim(length + strlen(" for "));
        if (!duration_parse(length, &ms) || ms < SECOND_MS)
            return FAIL(error, "\"%s\" is not a length such as 90m or 2d", length);
        fault->length_s = ms / SECOND_MS;
    }
    const char *word = text_word(&rest);
    const char *when = word && rest ? text_trim(rest) : "";
    if (word && text_is(word, "after") && duration_parse(when, &ms)) {
        fault->from_s = ms / SECOND_MS;
        return true;
    }
    struct civil civil = {0};
    const char *left = word && text_is(word, "at") ? civil_parse(when, &civil) : NULL;
    if (!left || *left)
        return FAIL(error, "\"%s\" does not say when, as \"at 2026-01-14 06:00\" or \"after 2d\" would", fault->text);
    fault->dated = true;
    fault->from_s = civil_seconds(&civil);
    return true;
}

static bool parse_fault(struct stated_faults *faults, const struct boiler_room_settings *room,
                        const struct dictionary *dictionary, char *text, struct error *error)
{
    struct fault fault = {0};
    if (faults->count == FAULTS)
        return FAIL(error, "there may be at most %d faults", FAULTS);
    text_copy(fault.text, sizeof fault.text, text);
    const char *name = text_word(&text);
    char nothing[] = "";
    if (!name)
        return FAIL(error, "a fault is empty; write one as \"boiler1 after 1d for 6h\"");
    if (!find_victim(&fault, room, dictionary, name, error) || !parse_times(&fault, text ? text : nothing, error))
        return false;
    faults->item[faults->count++] = fault;
    return true;
}

bool faults_parse(struct stated_faults *faults, const struct boiler_room_settings *room,
                  const struct dictionary *dictionary, const char *text, struct error *error)
{
    char *copy = duplicate(text);
    bool sound = true;
    for (char *rest = copy; rest && sound;)
        sound = parse_fault(faults, room, dictionary, text_trim(strsep(&rest, "|")), error);
    free(copy);
    return sound;
}

bool fault_stands(const struct fault *fault, int64_t local_s, int64_t elapsed_s)
{
    const int64_t since_s = (fault->dated ? local_s : elapsed_s) - fault->from_s;
    return since_s >= 0 && (!fault->length_s || since_s < fault->length_s);
}
