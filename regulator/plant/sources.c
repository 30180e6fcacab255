#include "regulator/plant/sources.h"

#include "core/text.h"
#include "loops/two_state/two_state.h"

struct search {
    const struct plant *plant;
    bool logical; /* it follows a trip rather than an amount */
    bool *latches;
    struct point_set found;
};

static void follow_point(struct search *search, point_id point);

static bool passes_on(const struct search *search, enum operation operation, int operand)
{
    if (search->logical)
        return operation == OP_OR || operation == OP_AND;
    if (operation == OP_IF)
        return operand > 0;
    return operation == OP_ADD || operation == OP_MIN || operation == OP_MAX;
}

/* In a sum with anything else, a term may be an offset in other units. */
static bool is_plain_sum(const struct node *nodes, const struct node *node)
{
    for (; node->operation == OP_ADD; node = &nodes[node->operand[0]])
        if (nodes[node->operand[1]].operation != OP_POINT)
            return false;
    return node->operation == OP_POINT;
}

static void follow_node(struct search *search, int index)
{
    const struct node *nodes = search->plant->program.nodes, *node = &nodes[index];
    if (node->operation == OP_ADD && !is_plain_sum(nodes, node))
        return;
    if (node->operation == OP_POINT)
        follow_point(search, node->index);
    if (node->operation == OP_LATCH && search->latches)
        search->latches[node->index] = true;
    for (int i = 0; i < node->operand_count; i++)
        if (passes_on(search, node->operation, i))
            follow_node(search, node->operand[i]);
}

static void follow_point(struct search *search, point_id point)
{
    const struct plant *plant = search->plant;
    const struct gate *gates = plant->program.gates;
    if (!point || point_set_has(&search->found, point))
        return;
    point_set_add(&search->found, point);
    if (point_in(point, POINT_L, GATES) && gates[point - POINT_L].entry)
        follow_node(search, gates[point - POINT_L].result);
    for (int number = 0; plant->dictionary.info[point].writer && number < GATES; number++)
        if (gates[number].target == point)
            follow_point(search, point_at(POINT_L, number));
    for (int i = 0; search->logical && i < plant->loops.count; i++) {
        const struct two_state_settings *loop = two_state_settings_of(&plant->loops.all[i]);
        if (loop && (point == loop->point || point == loop->output) && !loop->acknowledge && is_bad(loop->below))
            follow_point(search, loop->input);
    }
}

point_id interlock_of(const struct plant *plant, const struct loop *loop, int place)
{
    const struct entry *entry = section_entry(loop->section, "interlock");
    char words[DOCUMENT_LINE_LIMIT + 1], *rest = words;
    text_copy(words, sizeof words, entry ? entry->value : "");
    const char *word = text_word(&rest);
    for (; word && place > 0; place--)
        word = text_word(&rest);
    return word ? dictionary_find(&plant->dictionary, word, NULL) : POINT_NONE;
}

struct point_set sources_of_interlocks(const struct plant *plant, bool *latches)
{
    struct search search = {.plant = plant, .logical = true};
    search.latches = latches;
    for (const struct loop *loop = plant->loops.all; loop < plant->loops.all + plant->loops.count; loop++)
        for (int place = 0; interlock_of(plant, loop, place); place++)
            follow_point(&search, interlock_of(plant, loop, place));
    return search.found;
}

struct point_set sources_of_amount(const struct plant *plant, point_id point)
{
    struct search search = {.plant = plant};
    follow_point(&search, point);
    return search.found;
}
