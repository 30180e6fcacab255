#include "sim/model/faults.h"

#include "core/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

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

static const struct manner {
    const char *word, *applies_to;
    double usual, most; /* of its amount; 0 if it takes none */
} manners[] = {
    [MANNER_LEAKS] = {"leaks", "a valve's output", 15, 100},  [MANNER_STUCK] = {"stuck", "a valve's output", 0, 0},
    [MANNER_FROZEN] = {"frozen", "an analog input", 0, 0},    [MANNER_SUNLIT] = {"sunlit", "an analog input", 10, 50},
    [MANNER_DRAINS] = {"drains", "an analog input", 0.5, 10}, [MANNER_GIVES] = {"gives", "the supply", 40, 150},
};

static bool suits_victim(const struct fault *fault)
{
    if (fault->manner == MANNER_GIVES)
        return !fault->source && !fault->point;
    if (fault->manner == MANNER_LEAKS || fault->manner == MANNER_STUCK)
        return point_has(fault->point, TRAIT_OUTPUT);
    return point_has(fault->point, TRAIT_INPUT) && !point_has(fault->point, TRAIT_BINARY);
}

/* Steps over a word such as "leaks" and its amount, if the text begins with one. */
static bool parse_manner(struct fault *fault, char **rest, struct error *error)
{
    *rest += strspn(*rest, " \t");
    const size_t length = strcspn(*rest, " \t");
    for (size_t i = MANNER_LEAKS; i < COUNT(manners); i++)
        if (length == strlen(manners[i].word) && !strncasecmp(*rest, manners[i].word, length))
            fault->manner = (enum fault_manner)i;
    if (fault->manner == MANNER_FAILS)
        return true;
    const struct manner *manner = &manners[fault->manner];
    if (!suits_victim(fault))
        return FAIL(error, "in \"%s\", \"%s\" applies only to %s", fault->text, manner->word, manner->applies_to);
    *rest += length + strspn(*rest + length, " \t");
    fault->amount = manner->usual;
    if (manner->most <= 0 || !isdigit((unsigned char)**rest))
        return true;
    const char *amount = strsep(rest, " \t");
    return (number_parse(amount, &fault->amount) && fault->amount <= manner->most) ||
           FAIL(error, "\"%s\" takes a plain number up to %g, not \"%s\"", manner->word, manner->most, amount);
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
    if (!find_victim(&fault, room, dictionary, name, error) || (text && !parse_manner(&fault, &text, error)) ||
        !parse_times(&fault, text ? text : nothing, error))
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
