#include "core/process/dictionary.h"

#include "core/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

void dictionary_init(struct dictionary *dictionary)
{
    dictionary->alias_count = dictionary->sensor_cell_count = 0;
    dictionary->info[POINT_NONE] = (struct point_info){.unit = "", .text = "", .plausible = {-ABSURD, ABSURD}};
    for (point_id point = 1; point < POINT_COUNT; point++) {
        const struct family *family = point_family(point);
        dictionary->info[point] = (struct point_info){.unit = family->unit ? family->unit : "",
                                                      .text = "",
                                                      .low = family->low,
                                                      .high = family->high,
                                                      .plausible = {-ABSURD, ABSURD},
                                                      .initial = family->initial};
    }
}

static bool is_well_formed(const char *alias)
{
    if (!*alias || isdigit((unsigned char)*alias) || strlen(alias) > ALIAS_LONGEST)
        return false;
    while (*alias) {
        const uint32_t code = text_next_character(&alias);
        if (code < 0x80 ? !isalnum((int)code) && code != '_' : code < 0xC0 || code >= 0x2000)
            return false;
    }
    return true;
}

static const char *sorted_alias(const void *list, size_t place)
{
    const struct dictionary *dictionary = list;
    return dictionary->info[dictionary->aliased[place]].alias;
}

bool dictionary_add_alias(struct dictionary *dictionary, point_id point, const char *alias, struct error *error)
{
    static const char *const reserved[] = {"and", "or", "xor", "not", "when"};
    if (!is_well_formed(alias))
        return FAIL(error, "\"%s\" cannot be a name: use up to %d letters, digits and _, beginning with a letter",
                    alias, ALIAS_LONGEST);
    for (size_t i = 0; i < COUNT(reserved); i++)
        if (text_is(alias, reserved[i]))
            return FAIL(error, "\"%s\" cannot be a name: it is a word of the gate language", alias);
    const point_id holder = dictionary_find(dictionary, alias, NULL);
    if (holder && (holder != point_by_name(alias) || !point_has(holder, TRAIT_YIELDS_NAME)))
        return FAIL(error, "\"%s\" is already the name of %s", alias, point_name(holder).text);
    if (dictionary->info[point].alias)
        return FAIL(error, "%s is already named \"%s\"", point_name(point).text, dictionary->info[point].alias);
    dictionary->info[point].alias = alias;
    const size_t place = text_place(alias, dictionary, dictionary->alias_count, sorted_alias);
    memmove(dictionary->aliased + place + 1, dictionary->aliased + place,
            (dictionary->alias_count++ - place) * sizeof point);
    dictionary->aliased[place] = point;
    return true;
}

static void explain_unknown(const struct dictionary *dictionary, const char *name, struct error *error)
{
    const size_t letters = strcspn(name, "0123456789");
    struct nearest nearest = {.word = name};
    for (size_t i = 0; i < dictionary->alias_count; i++)
        nearest_offer(&nearest, dictionary->info[dictionary->aliased[i]].alias);
    for (const struct family *const *next = point_families(); *next; next++) {
        const struct family *family = *next;
        if (letters == strlen(family->name) && !strncasecmp(name, family->name, letters) && family->count > 1) {
            error_set(error, "there is no point \"%s\"; these run from %s to %s", name, point_name(family->first).text,
                      point_name(point_at(family->first, family->count - 1)).text);
            return;
        }
        struct label candidate;
        text_format(candidate.text, sizeof candidate.text, "%s%s", family->name,
                    family->count > 1 ? name + letters : "");
        if (point_by_name(candidate.text))
            nearest_offer(&nearest, candidate.text);
    }
    error_set(error, "there is no point \"%s\"%s", name, nearest_hint(&nearest));
}

point_id dictionary_find(const struct dictionary *dictionary, const char *name, struct error *error)
{
    const point_id point = point_by_name(name);
    if (point && !point_has(point, TRAIT_YIELDS_NAME))
        return point;
    const size_t place = text_place(name, dictionary, dictionary->alias_count, sorted_alias);
    if (place < dictionary->alias_count && text_is(name, sorted_alias(dictionary, place)))
        return dictionary->aliased[place];
    if (!point && error)
        explain_unknown(dictionary, name, error);
    return point;
}

struct label dictionary_name(const struct dictionary *dictionary, point_id point)
{
    struct label label = point_name(point);
    if (dictionary->info[point].alias)
        text_copy(label.text, sizeof label.text, dictionary->info[point].alias);
    return label;
}

struct label dictionary_title(const struct dictionary *dictionary, point_id point)
{
    struct label label = point_name(point);
    if (dictionary->info[point].alias)
        text_append(label.text, sizeof label.text, " %s", dictionary->info[point].alias);
    return label;
}

bool dictionary_may_write(const struct dictionary *dictionary, point_id point, struct error *error)
{
    const struct point_info *info = &dictionary->info[point];
    const struct label name = point_name(point);
    if (!point_has(point, TRAIT_WRITABLE) || point == FLAG_POINT(53) || point == FLAG_POINT(55))
        return FAIL(error, "%s is read-only: the controller works it out", name.text);
    /* A counter is measured too, but writing is how it is cleared. */
    if (info->device && !point_has(point, TRAIT_OUTPUT) && !point_in(point, POINT_C, COUNTERS))
        return FAIL(error, "%s is read-only: device \"%s\" measures it", name.text, info->device);
    return true;
}

bool dictionary_in_range(const struct dictionary *dictionary, point_id point, double value, struct error *error)
{
    const struct point_info *info = &dictionary->info[point];
    if (point_has(point, TRAIT_BINARY) && value != 0 && value != 1)
        return FAIL(error, "%s takes 0 or 1, not %s", point_name(point).text, number_text(value).text);
    if (!(value >= info->low && value <= info->high))
        return FAIL(error, "%s is outside the range of %s, %s to %s", number_text(value).text, point_name(point).text,
                    number_text(info->low).text, number_text(info->high).text);
    return true;
}
