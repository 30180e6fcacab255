#include "regulator/decisions/entry.h"

#include "regulator/decisions/format.h"
#include "regulator/why.h"

#include <ctype.h>
#include <string.h>

/* The length of the number or duration that begins here. AD1 is a name, and a lone 0 or 1 is a truth, unless the
 * point `pulses`. */
static size_t number_length(const struct reason *reason, const char *at, bool pulses)
{
    if (reason->momentary)
        return strlen(at);
    const size_t sign = *at == '-' || *at == '+';
    if (!isdigit((unsigned char)at[sign]) || at < reason->text + reason->quoted ||
        (at > reason->text && at[-1] != ' ' && at[-1] != '('))
        return 0;
    const size_t length = sign + strspn(at + sign, "0123456789.dhms");
    return length == 1 && *at <= '1' && !pulses ? 0 : length;
}

static bool has_numbers(const struct reason *reason, bool pulses)
{
    for (const char *at = reason->text; *at; at++)
        if (number_length(reason, at, pulses))
            return true;
    return false;
}

static void hash_line(struct decision_entry *entry, const struct reason *reason, bool pulses)
{
    uint64_t words = (uint64_t)reason->point << 16 | (uint64_t)reason->depth << 1 | reason->decides, numbers = 0;
    size_t number_left = 0;
    for (const char *at = reason->text; *at; at++) {
        if (!number_left && (*at <= '9' || reason->momentary))
            number_left = number_length(reason, at, pulses);
        uint64_t *hash = number_left ? &numbers : &words;
        *hash = 131 * *hash + (unsigned char)*at;
        number_left -= number_left > 0;
    }
    entry->shape = hash_mix(entry->shape, words);
    entry->wording = hash_mix(hash_mix(entry->wording, words), numbers);
}

void decision_entry_make(struct decision_entry *entry, const struct cue_source *source, const struct plant *plant,
                         const struct state *state)
{
    const double value = state->image.value[source->point];
    why_shallow(plant, state, source->point, false, &entry->lines);
    entry->only_asked = !entry->lines.count;
    if (entry->only_asked)
        why_shallow(plant, state, source->point, true, &entry->lines);
    memcpy(&entry->wording, &value, sizeof value);
    entry->shape = source->value == CUE_EXACT || is_bad(value) ? entry->wording : 2;
    if (source->value == CUE_WHOLE && source->point == source->activity)
        entry->shape = entry->wording;
    for (size_t i = 0; i < entry->lines.count; i++)
        hash_line(entry, &entry->lines.reasons[i], source->value == CUE_NO_VALUE);
}

void decision_entry_write(const struct decision_entry *entry, const struct cue_source *source, sqlite3_str *out)
{
    const bool exact = source->value == CUE_EXACT || source->point == source->activity;
    sqlite3_str_appendf(out, "%c%s %c%c %s\n", ENTRY_POINT, point_name(source->point).text,
                        exact ? FLAG_EXACT : FLAG_NONE, entry->only_asked ? FLAG_ONLY_ASKED : FLAG_NONE,
                        number_rounded(entry->lines.image->value[source->point], 3).text);
    for (size_t i = 0; i < entry->lines.count; i++) {
        const struct reason *reason = &entry->lines.reasons[i];
        const int kind = has_numbers(reason, source->value == CUE_NO_VALUE) ? FLAG_NUMBERS : FLAG_NONE;
        sqlite3_str_appendf(out, "%c%d %c%c %s %s\n", ENTRY_LINE, reason->depth - (entry->only_asked ? 1 : 2),
                            reason->decides ? FLAG_DECIDES : FLAG_NONE, reason->as_seen ? FLAG_AS_SEEN : kind,
                            reason->point ? point_name(reason->point).text : "-", reason->text);
    }
}
