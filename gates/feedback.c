#include "gates/feedback.h"

#include <float.h>
#include <string.h>

static bool is_in_cycle(const struct program *program, point_id point)
{
    if (point_in(point, POINT_L, GATES))
        return program->gates[point - POINT_L].cyclic;
    for (size_t i = 0; i < program->cell_count; i++)
        if (program->cells[i].point == point)
            return true;
    return false;
}

void feedback_prime(struct gate_feedback *feedback, const struct program *program, const struct dictionary *dictionary)
{
    memset(feedback->bad_from, 0, sizeof feedback->bad_from);
    for (size_t i = 0; i < program->cell_count; i++)
        feedback->bad_from[program->cells[i].point] = program->cells[i].writer;
    for (point_id point = 1; point < POINT_N; point++)
        if (!is_in_cycle(program, point))
            feedback->last_good[point] = dictionary->info[point].initial;
}

/* The gate or cell behind a negation or a table. */
static point_id origin_of(const struct program *program, point_id point)
{
    while (point_in(point, POINT_T, TABLES))
        point = program->tables[point - POINT_T].input;
    return point_in(point, POINT_N, GATES) ? point_at(POINT_L, point - POINT_N) : point;
}

static double last_good_of(const struct gate_feedback *feedback, const struct program *program, const double *points,
                           point_id point)
{
    if (point_in(point, POINT_T, TABLES)) {
        const struct table_settings *table = &program->tables[point - POINT_T];
        return table_at(table, last_good_of(feedback, program, points, table->input));
    }
    if (point_in(point, POINT_N, GATES))
        return last_good_of(feedback, program, points, origin_of(program, point)) == 0;
    return is_bad(points[point]) ? feedback->last_good[point] : points[point];
}

double feedback_read(const struct gate_feedback *feedback, const struct program *program, const double *points,
                     point_id reader, point_id point)
{
    point_id trail = origin_of(program, point);
    /* A longer trail is a ring, with no fault in it. */
    for (int step = 0; step < 2 * GATES && trail != reader && is_bad(points[trail]); step++) {
        trail = feedback->bad_from[trail];
        if (!trail)
            return BAD;
    }
    return last_good_of(feedback, program, points, point);
}

point_id feedback_cause(const struct program *program, const double *values, int node)
{
    const struct node *own = &program->nodes[node];
    if (own->operation == OP_POINT)
        return own->feedback ? origin_of(program, own->index) : POINT_NONE;
    if (own->operation == OP_IF && is_bad(values[own->operand[0]]))
        return feedback_cause(program, values, own->operand[0]);
    if (own->operation == OP_IF)
        return feedback_cause(program, values, own->operand[is_on(values[own->operand[0]]) ? 1 : 2]);
    if (own->operation == OP_DIVIDE && values[own->operand[1]] == 0)
        return POINT_NONE;
    point_id cause = POINT_NONE;
    for (int i = 0; i < own->operand_count; i++) {
        if (!is_bad(values[own->operand[i]]))
            continue;
        cause = feedback_cause(program, values, own->operand[i]);
        if (!cause)
            break;
    }
    return cause;
}

void feedback_note_bad(struct gate_feedback *feedback, const double *points, point_id point, point_id from)
{
    if (!is_bad(points[point]))
        feedback->last_good[point] = points[point];
    feedback->bad_from[point] = from;
}

void feedback_note_cells(struct gate_feedback *feedback, const struct program *program, const double *points)
{
    for (size_t i = 0; i < program->cell_count; i++)
        if (!is_bad(points[program->cells[i].point]))
            feedback_note_bad(feedback, points, program->cells[i].point, POINT_NONE);
}

void feedback_keep(struct gate_feedback *feedback, const struct program *program, const struct dictionary *dictionary,
                   const double *points, struct retention *kept)
{
    for (point_id point = 1; point < POINT_N; point++) {
        if (!is_bad(points[point]) || !is_in_cycle(program, point))
            continue;
        if (!kept->out)
            feedback->last_good[point] = dictionary->info[point].initial;
        kept->prefix = point_name(point);
        keep_number(kept, "last_good", &feedback->last_good[point], -DBL_MAX, DBL_MAX);
    }
}
