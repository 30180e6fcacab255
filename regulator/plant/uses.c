#include "regulator/plant/uses.h"

#include "core/text.h"
#include "regulator/panel/format.h"

static struct point_set points_of(const struct plant *plant, const struct section *section)
{
    struct point_set points = {0};
    const struct loop *loop = loops_titled(&plant->loops, section->title);
    point_set_add(&points, point_by_name(section->title));
    for (const struct family *family = loop ? loop->kind->families : NULL; family && family->name; family++) {
        /* A family with fewer points than the kind has loops serves them all. */
        const int share = family->traits & TRAIT_ROWS_OF_EIGHT ? 8 : family->count / loop->kind->count;
        for (int i = 0; i < share && loop->index * share + i < family->count; i++)
            point_set_add(&points, point_at(family->first, loop->index * share + i));
    }
    for (point_id point = 1; point < PHYSICAL_END; point++)
        if (plant->dictionary.info[point].owner && text_is(plant->dictionary.info[point].owner, section->title))
            point_set_add(&points, point);
    point_set_remove(&points, POINT_NONE);
    return points;
}

static point_id used_by_gate(const struct program *program, const struct gate *gate, const struct point_set *points)
{
    for (const struct node *node = program->nodes + gate->first; node < program->nodes + gate->end; node++)
        if (node->operation == OP_POINT && point_set_has(points, node->index))
            return node->index;
    return point_set_has(points, gate->target) ? gate->target : POINT_NONE;
}

static point_id used_by_key(const struct plant *plant, const struct section *section, const struct entry *entry,
                            const struct point_set *points)
{
    const struct setting *setting = settings_find(section, entry->key);
    char words[DOCUMENT_LINE_LIMIT + 1], *rest = words;
    for (int page = 0; page < CUSTOM_PAGES; page++)
        if (section == document_numbered(&plant->document, "page", page))
            return page_line_find(entry->value, &plant->dictionary, points);
    if (!setting || (setting->type != SETTING_POINTS && setting->type != SETTING_SET))
        return POINT_NONE;
    if (setting->type == SETTING_SET && setting->use == USE_MENTION)
        return POINT_NONE;
    text_copy(words, sizeof words, entry->value);
    for (const char *word; (word = text_word(&rest));) {
        const point_id point = dictionary_find(&plant->dictionary, word, NULL);
        if (point_set_has(points, point))
            return point;
    }
    return POINT_NONE;
}

bool section_is_unused(const struct plant *plant, const struct section *section, struct error *error)
{
    const struct point_set points = points_of(plant, section);
    const struct document *document = &plant->document;
    for (const struct section *other = document->sections; other < document->sections + document->count; other++) {
        for (size_t i = 0; other != section && i < other->count; i++) {
            const point_id point = used_by_key(plant, other, &other->entries[i], &points);
            if (point)
                return FAIL(error, "%s is used by [%s] %s", point_name(point).text, other->title,
                            other->entries[i].key);
        }
    }
    for (int number = 0; number < GATES; number++) {
        const struct gate *gate = &plant->program.gates[number];
        const point_id point = gate->entry ? used_by_gate(&plant->program, gate, &points) : POINT_NONE;
        if (point)
            return FAIL(error, "%s is used by the gate %s", point_name(point).text,
                        point_name(point_at(POINT_L, number)).text);
    }
    return true;
}
