#include "gates/evaluate.h"

#include <string.h>

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static void mark_readers(const struct program *program, struct gate_state *state, point_id point)
{
    for (int i = program->first_reader[point]; i < program->first_reader[point + 1]; i++)
        state->stale[program->readers[i] / 64] |= UINT64_C(1) << program->readers[i] % 64;
}

static inline void notice(const struct program *program, struct gate_state *state, point_id point, double value)
{
    if (bits_of(value) != state->seen[point]) {
        state->seen[point] = bits_of(value);
        mark_readers(program, state, point);
    }
}

static double finite_or_bad(double value)
{
    return isfinite(value) ? value : BAD;
}

static double truth(bool holds, double a, double b)
{
    return isunordered(a, b) ? BAD : holds;
}

static bool has_lasted(const struct gate_memory *memory, double seconds)
{
    return (double)memory->elapsed_ms >= seconds * SECOND_MS - 1e-3;
}

static bool rises(struct gate_memory *memory, double x)
{
    const bool rose = is_on(x) && !memory->level;
    if (!is_bad(x))
        memory->level = x != 0;
    return rose;
}

/* Each timed function returns whether it must run again on the next scan. */

static bool run_delay(struct gate_memory *memory, double x, double on_s, double off_s, int step_ms)
{
    if (is_bad(x))
        return false;
    if ((x != 0) == memory->on)
        return memory->timing = false;
    memory->elapsed_ms = memory->timing ? memory->elapsed_ms + step_ms : 0;
    memory->timing = !has_lasted(memory, memory->on ? off_s : on_s);
    memory->on ^= !memory->timing;
    return memory->timing;
}

/* A pulse that has begun runs out even if its input goes bad: it may be driving a motor. */
static bool run_pulse(struct gate_memory *memory, double x, double length_s, int step_ms)
{
    const bool rose = rises(memory, x);
    if (memory->on) {
        memory->elapsed_ms += step_ms;
        memory->on = !has_lasted(memory, length_s) && !is_bad(length_s);
    }
    if (rose && !memory->on) {
        memory->on = length_s > 0;
        memory->elapsed_ms = 0;
    }
    return memory->on;
}

static bool run_every(struct gate_memory *memory, double period_s, int step_ms)
{
    memory->elapsed_ms += is_bad(period_s) ? 0 : step_ms;
    memory->on = has_lasted(memory, period_s);
    if (memory->on)
        memory->elapsed_ms = period_s >= 0.001 ? memory->elapsed_ms % llround(period_s * SECOND_MS) : 0;
    return true;
}

static bool run_memory(struct gate_memory *memory, enum operation operation, double a, double b, double c, int step_ms)
{
    switch (operation) {
    case OP_LATCH:
        memory->on = !is_on(b) && (memory->on || (is_on(a) && !is_bad(b)));
        return false;
    case OP_DELAY:
        return run_delay(memory, a, b, c, step_ms);
    case OP_PULSE:
        return run_pulse(memory, a, b, step_ms);
    case OP_RISE:
        return memory->on = rises(memory, a);
    case OP_EVERY:
        return run_every(memory, a, step_ms);
    case OP_ABOVE:
        memory->on = a > b || (memory->on && !(a < b - c));
        return false;
    default:
        memory->on = a < b || (memory->on && !(a > b + c));
        return false;
    }
}

__attribute__((always_inline)) static inline double compute(const struct program *program, const struct node *node,
                                                            double a, double b, double c)
{
    switch (node->operation) {
    case OP_NUMBER:
        return node->number;
    case OP_NEGATE:
        return -a;
    case OP_ADD:
        return finite_or_bad(a + b);
    case OP_SUBTRACT:
        return finite_or_bad(a - b);
    case OP_MULTIPLY:
        return finite_or_bad(a * b);
    case OP_DIVIDE:
        return finite_or_bad(a / b);
    case OP_IF:
        return is_bad(a) ? BAD : a != 0 ? b : c;
    case OP_MIN:
        return isunordered(a, b) ? BAD : a < b ? a : b;
    case OP_MAX:
        return isunordered(a, b) ? BAD : a > b ? a : b;
    case OP_ABS:
        return fabs(a);
    case OP_LIMIT:
        return isunordered(b, c) ? BAD : clamp(a, b, c);
    case OP_TABLE:
        return table_at(&program->tables[node->index], a);
    case OP_OR:
        return is_on(a) || is_on(b) ? 1 : truth(false, a, b);
    case OP_XOR:
        return truth((a != 0) != (b != 0), a, b);
    case OP_AND:
        return a == 0 || b == 0 ? 0 : truth(true, a, b);
    case OP_NOT:
        return truth(a == 0, a, a);
    case OP_LESS:
        return truth(a < b, a, b);
    case OP_LESS_EQUAL:
        return truth(a <= b, a, b);
    case OP_GREATER:
        return truth(a > b, a, b);
    case OP_GREATER_EQUAL:
        return truth(a >= b, a, b);
    case OP_EQUAL:
        return truth(a == b, a, b);
    case OP_UNEQUAL:
        return truth(a != b, a, b);
    default:
        return is_bad(a);
    }
}

/* Works a bad gate of a cycle out again, with last good values for what is bad only by circling. Nothing that has
 * memory depends on those, so nothing runs twice. */
__attribute__((cold, noinline)) static void resume(const struct program *program, struct gate_state *state, int number,
                                                   const double *points)
{
    const struct gate *gate = &program->gates[number];
    const point_id own = point_at(POINT_L, number);
    double *value = state->value;
    for (int i = gate->first; i < gate->end; i++) {
        const struct node *node = &program->nodes[i];
        if (!node->passes_bad || !is_bad(value[i]))
            continue;
        if (node->feedback)
            value[i] = feedback_read(&state->feedback, program, points, own, node->index);
        else if (node->operation != OP_POINT && node->operation < OP_BAD)
            value[i] =
                compute(program, node, value[node->operand[0]], value[node->operand[1]], value[node->operand[2]]);
    }
    if (is_bad(value[gate->result]))
        feedback_note_bad(&state->feedback, points, own, feedback_cause(program, value, gate->result));
}

static void work_out(const struct program *program, struct gate_state *state, int number, const struct scan *scan)
{
    const struct gate *gate = &program->gates[number];
    const uint64_t bit = UINT64_C(1) << number % 64;
    double *points = scan->image->value, *value = state->value;
    /* An input that has not been read yet is not known to be bad. */
    const bool awaiting = scan->awaited && point_set_has(scan->awaited, point_at(POINT_L, number));
    bool again = awaiting;
    for (int i = gate->first; i < gate->end; i++) {
        const struct node *node = &program->nodes[i];
        if (node->operation == OP_POINT) {
            value[i] = points[node->index];
            continue;
        }
        const double a = value[node->operand[0]], b = value[node->operand[1]], c = value[node->operand[2]];
        if (node->operation == OP_BAD && awaiting) {
            value[i] = is_bad(a) ? BAD : 0;
        } else if (node->operation < OP_LATCH) {
            value[i] = compute(program, node, a, b, c);
        } else {
            again |= run_memory(&state->memory[node->index], node->operation, a, b, c, scan->step_ms);
            value[i] = state->memory[node->index].on;
        }
    }
    if (gate->cyclic && (is_bad(value[gate->result]) || (gate->conditional && is_bad(value[gate->condition])))) {
        resume(program, state, number, points);
        again = true; /* the fault may end elsewhere in the cycle, with no change in what this gate reads */
    }
    if (!again)
        state->stale[number / 64] &= ~bit;
    const double result = value[gate->result];
    if (bits_of(result) != bits_of(points[POINT_L + number])) {
        points[POINT_L + number] = result;
        points[POINT_N + number] = truth(result == 0, result, result);
        mark_readers(program, state, point_at(POINT_L, number));
    }
}

static void write_target(const struct program *program, struct gate_state *state, const struct gate *gate,
                         const struct scan *scan)
{
    if (gate->conditional && !is_on(state->value[gate->condition]))
        return;
    const point_id own = point_at(POINT_L, (int)(gate - program->gates));
    if (scan_is_awaited(scan, own))
        return;
    if (is_bad(state->value[gate->result]))
        feedback_note_bad(&state->feedback, scan->image->value, gate->target, own);
    image_assign(scan->image, scan->dictionary, gate->target, gate->target_traits, state->value[gate->result]);
    notice(program, state, gate->target, scan->image->value[gate->target]);
}

static void prime(const struct program *program, struct gate_state *state, const struct scan *scan)
{
    double *points = scan->image->value;
    memcpy(state->stale, program->defined, sizeof state->stale);
    for (int number = 0; number < GATES; number++) {
        const double value = points[POINT_L + number] = program->gates[number].entry ? points[POINT_L + number] : 0;
        points[POINT_N + number] = truth(value == 0, value, value);
    }
    feedback_prime(&state->feedback, program, scan->dictionary);
    state->primed = true;
}

void gates_run(const struct program *program, struct gate_state *state, const struct scan *scan)
{
    double *points = scan->image->value;
    if (!state->primed)
        prime(program, state, scan);
    for (int i = 0; i < TABLES; i++)
        if (program->tables[i].input)
            points[POINT_T + i] = table_at(&program->tables[i], points[program->tables[i].input]);
    for (size_t i = 0; i < program->watched_count; i++)
        notice(program, state, program->watched[i], points[program->watched[i]]);

    /* A gate that goes stale behind the one in hand waits for the next scan, just as it would have. */
    for (int word = 0; word < GATE_WORDS; word++) {
        uint64_t ahead = UINT64_MAX;
        for (uint64_t due; (due = (state->stale[word] | program->writing[word]) & ahead);) {
            const int bit = __builtin_ctzll(due);
            ahead = ~UINT64_C(1) << bit;
            if (state->stale[word] >> bit & 1)
                work_out(program, state, 64 * word + bit, scan);
            if (program->writing[word] >> bit & 1)
                write_target(program, state, &program->gates[64 * word + bit], scan);
        }
    }
    feedback_note_cells(&state->feedback, program, points);
}
