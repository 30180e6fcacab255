/* Finds the cycles among gates, tables and the points that gates write, as Tarjan's strongly connected components. */
#include "gates/program.h"

#include <stdlib.h>

struct search {
    const struct program *program;
    const struct dictionary *dictionary;
    int order[POINT_COUNT]; /* of the first visit, from 1 */
    int lowest[POINT_COUNT];
    point_id component[POINT_COUNT]; /* named by one of its points; POINT_NONE until it is complete */
    point_id stack[POINT_COUNT];
    int visited, depth;
};

static void mark_passing_nodes(struct program *program, const struct gate *gate)
{
    for (int i = gate->end - 1; i >= gate->first; i--) {
        struct node *node = &program->nodes[i];
        node->passes_bad |= i == gate->result || (gate->conditional && i == gate->condition);
        if (!node->passes_bad || node->operation >= OP_BAD)
            continue;
        for (int j = 0; j < node->operand_count; j++)
            program->nodes[node->operand[j]].passes_bad = true;
    }
}

static bool reads_point(const struct node *node)
{
    return node->operation == OP_POINT && node->passes_bad;
}

/* Whether a gate can make the point bad, and nothing else will make it good again. */
static bool is_cell(const struct dictionary *dictionary, point_id point)
{
    const struct point_info *info = &dictionary->info[point];
    return info->writer && point_has(point, TRAIT_INPUT) && !info->device && !info->owner;
}

static void visit(struct search *search, point_id point);

static void follow(struct search *search, point_id from, point_id to)
{
    if (!search->order[to])
        visit(search, to);
    if (!search->component[to] && search->lowest[to] < search->lowest[from])
        search->lowest[from] = search->lowest[to];
}

static void follow_sources(struct search *search, point_id point)
{
    const struct program *program = search->program;
    if (point_in(point, POINT_L, GATES)) {
        const struct gate *gate = &program->gates[point - POINT_L];
        for (int i = gate->first; i < gate->end; i++)
            if (reads_point(&program->nodes[i]))
                follow(search, point, program->nodes[i].index);
    } else if (point_in(point, POINT_N, GATES)) {
        follow(search, point, point_at(POINT_L, point - POINT_N));
    } else if (point_in(point, POINT_T, TABLES) && program->tables[point - POINT_T].input) {
        follow(search, point, program->tables[point - POINT_T].input);
    } else if (is_cell(search->dictionary, point)) {
        for (int number = 0; number < GATES; number++)
            if (program->gates[number].target == point)
                follow(search, point, point_at(POINT_L, number));
    }
}

static void visit(struct search *search, point_id point)
{
    search->order[point] = search->lowest[point] = ++search->visited;
    search->stack[search->depth++] = point;
    follow_sources(search, point);
    if (search->lowest[point] != search->order[point])
        return;
    while (!search->component[point])
        search->component[search->stack[--search->depth]] = point;
}

void program_find_cycles(struct program *program, const struct dictionary *dictionary)
{
    struct search *search = allocate(1, sizeof *search);
    struct point_set listed = {0};
    search->program = program;
    search->dictionary = dictionary;
    for (int number = 0; number < GATES; number++)
        mark_passing_nodes(program, &program->gates[number]);
    for (int number = 0; number < GATES; number++) {
        struct gate *gate = &program->gates[number];
        const point_id own = point_at(POINT_L, number);
        if (!search->order[own])
            visit(search, own);
        for (int i = gate->first; i < gate->end; i++) {
            struct node *node = &program->nodes[i];
            node->feedback = reads_point(node) && search->component[node->index] == search->component[own];
            gate->cyclic |= node->feedback;
        }
        if (search->component[gate->target] == search->component[own] && !point_set_has(&listed, gate->target)) {
            point_set_add(&listed, gate->target);
            *APPEND(program->cells, program->cell_count) = (struct cycle_cell){gate->target, own};
        }
    }
    free(search);
}
