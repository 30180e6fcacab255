#include "core/language/sentence.h"

#include "core/text.h"

#include <ctype.h>
#include <string.h>

/* A text that would take more steps, or nest deeper, stays English. */
enum { SLOTS_MOST = 10, DEEPEST = 8, STEPS_MOST = 500000 };

struct span {
    const char *at, *end;
};

/* A placeholder such as {n2}, whose kind is "n", and the text that it took. */
struct slot {
    struct span name, taken;
    char kind[24];
};

struct match {
    const char *translated;
    struct slot slots[SLOTS_MOST];
};

struct search {
    enum language language;
    const struct dictionary *dictionary;
    int steps, depth;
};

static size_t length_of(struct span span)
{
    return (size_t)(span.end - span.at);
}

static bool span_is(struct span span, const char *text)
{
    return strlen(text) == length_of(span) && !memcmp(span.at, text, length_of(span));
}

static bool span_has(struct span span, char character)
{
    return memchr(span.at, character, length_of(span)) != NULL;
}

static struct span first_word(struct span text)
{
    const char *blank = memchr(text.at, ' ', length_of(text));
    return (struct span){text.at, blank ? blank : text.end};
}

static point_id leading_point(struct span text)
{
    const struct span word = first_word(text);
    struct label name = {""};
    if (length_of(word) >= sizeof name.text)
        return POINT_NONE;
    memcpy(name.text, word.at, length_of(word));
    return point_by_name(name.text);
}

static bool is_any(struct span text)
{
    (void)text;
    return true;
}

static bool is_number(struct span text)
{
    if (span_is(text, "bad"))
        return true;
    return length_of(text) && strspn(text.at, "0123456789+-.e") >= length_of(text) &&
           isdigit((unsigned char)text.end[-1]);
}

static bool is_word(struct span text)
{
    return length_of(text) && !span_has(text, ' ') && !span_has(text, ':');
}

/* A point's name, and its alias if it has one. */
static bool is_point(struct span text)
{
    const struct span name = first_word(text);
    if (name.end < text.end && !is_word((struct span){name.end + 1, text.end}))
        return false;
    return leading_point(text) != POINT_NONE;
}

static const struct family *two_state_family(void)
{
    return point_family(point_by_name("h1"));
}

static bool begins_with_two_state(struct span text)
{
    return tolower((unsigned char)*text.at) == 'h' && point_family(leading_point(text)) == two_state_family();
}

static bool is_two_state(struct span text)
{
    return is_point(text) && begins_with_two_state(text);
}

/* Never a two-state loop, since what follows that is the user's description. */
static bool is_name(struct span text)
{
    return length_of(text) && !span_has(text, ':') && !begins_with_two_state(text);
}

/* These are copied as they are. Any other kind names a context, in which its text is translated. */
static const struct copied_kind {
    const char *name;
    bool (*fits)(struct span text);
} copied_kinds[] = {{"n", is_number},  {"text", is_any},    {"word", is_word},
                    {"name", is_name}, {"point", is_point}, {"two_state", is_two_state}};

static const struct copied_kind *copied_kind(const char *name)
{
    for (size_t i = 0; i < COUNT(copied_kinds); i++)
        if (!strcmp(copied_kinds[i].name, name))
            return &copied_kinds[i];
    return NULL;
}

/* `brace` is at a placeholder's opening brace. */
static struct slot slot_at(const char *brace)
{
    struct slot slot = {.name = {brace + 1, strchrnul(brace, '}')}};
    const size_t letters = strcspn(slot.name.at, "0123456789}");
    memcpy(slot.kind, slot.name.at, letters < sizeof slot.kind ? letters : sizeof slot.kind - 1);
    return slot;
}

static const char *after_slot(const struct slot *slot)
{
    return slot->name.end + (*slot->name.end == '}');
}

static size_t fixed_length(const char *pattern)
{
    size_t length = 0;
    for (bool in_slot = false; *pattern; pattern++) {
        in_slot |= *pattern == '{';
        length += !in_slot;
        in_slot &= *pattern != '}';
    }
    return length;
}

static bool find(struct search *search, const char *context, struct span text, struct match *best);

static bool slot_fits(struct search *search, const struct slot *slot)
{
    const struct copied_kind *copied = copied_kind(slot->kind);
    struct match inner;
    if (copied)
        return copied->fits(slot->taken);
    return !length_of(slot->taken) || find(search, slot->kind, slot->taken, &inner);
}

/* Each placeholder takes as little as lets the rest fit. */
static bool fits(struct search *search, const char *pattern, struct span text, struct match *match, int filled)
{
    search->steps++;
    for (; *pattern && *pattern != '{'; pattern++, text.at++)
        if (text.at == text.end || *text.at != *pattern)
            return false;
    if (!*pattern || filled == SLOTS_MOST)
        return !*pattern && text.at == text.end;
    struct slot *slot = &match->slots[filled];
    *slot = slot_at(pattern);
    const char *rest = after_slot(slot);
    const size_t fixed = strcspn(rest, "{");
    for (const char *end = *rest ? text.at : text.end; end <= text.end && search->steps < STEPS_MOST; end++) {
        const struct span left = {end, text.end};
        if (length_of(left) < fixed || memcmp(end, rest, fixed) != 0)
            continue;
        search->steps++;
        slot->taken = (struct span){text.at, end};
        if (slot_fits(search, slot) && fits(search, rest, left, match, filled + 1))
            return true;
    }
    return false;
}

/* Of the patterns that fit, the one with the most fixed text wins. */
static bool find(struct search *search, const char *context, struct span text, struct match *best)
{
    if (search->depth == DEEPEST)
        return false;
    const struct catalogue_range range = catalogue_context(search->language, context);
    size_t longest = 0;
    bool found = false;
    search->depth++;
    for (size_t i = range.first; i < range.end; i++) {
        const struct catalogue_entry entry = catalogue_entry(search->language, i);
        if (*entry.english != '{' && *entry.english != *text.at)
            continue;
        struct match match = {.translated = entry.translated};
        if (!fits(search, entry.english, text, &match, 0) || (found && fixed_length(entry.english) <= longest))
            continue;
        longest = fixed_length(entry.english);
        *best = match;
        found = true;
    }
    search->depth--;
    return found;
}

static bool is_description(const struct dictionary *dictionary, struct span text)
{
    const struct family *family = two_state_family();
    for (int i = 0; i < family->count; i++)
        if (span_is(text, dictionary->info[family->first + i].text))
            return true;
    return false;
}

static void append(struct sentence *out, struct span text)
{
    text_append(out->text, sizeof out->text, "%.*s", (int)length_of(text), text.at);
}

static void write_translated(struct search *search, const char *context, struct span text, struct sentence *out);

static void write_slot(struct search *search, const struct match *match, struct span name, struct sentence *out)
{
    for (const struct slot *slot = match->slots; slot < match->slots + SLOTS_MOST && slot->name.at; slot++) {
        if (length_of(slot->name) != length_of(name) || memcmp(slot->name.at, name.at, length_of(name)) != 0)
            continue;
        if (!strcmp(slot->kind, "n") && span_is(slot->taken, "bad"))
            text_append(out->text, sizeof out->text, "%s", translate_in(search->language, "value", "bad"));
        else if (copied_kind(slot->kind))
            append(out, slot->taken);
        else
            write_translated(search, slot->kind, slot->taken, out);
    }
}

static void write_translated(struct search *search, const char *context, struct span text, struct sentence *out)
{
    struct match match;
    /* A description may read just like the condition that stands in for a missing one. */
    const bool users = !strcmp(context, "condition") && is_description(search->dictionary, text);
    if (users || !length_of(text) || !find(search, context, text, &match)) {
        append(out, text);
        return;
    }
    search->depth++;
    for (const char *at = match.translated; *at;) {
        const char *brace = strchrnul(at, '{');
        append(out, (struct span){at, brace});
        if (!*brace)
            break;
        const struct slot slot = slot_at(brace);
        write_slot(search, &match, slot.name, out);
        at = after_slot(&slot);
    }
    search->depth--;
}

struct sentence sentence_translate(enum language language, const struct dictionary *dictionary, const char *context,
                                   const char *english)
{
    struct search search = {.language = language, .dictionary = dictionary};
    struct sentence sentence = {""};
    write_translated(&search, context, (struct span){english, english + strlen(english)}, &sentence);
    if (search.steps >= STEPS_MOST)
        text_copy(sentence.text, sizeof sentence.text, english);
    return sentence;
}

struct sentence sentence_translate_alarm(enum language language, const struct dictionary *dictionary, const char *name,
                                         const char *english)
{
    const bool two_state = is_two_state((struct span){name, name + strlen(name)});
    return sentence_translate(language, dictionary, two_state ? "condition" : "cause", english);
}
