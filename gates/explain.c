#include "gates/evaluate.h"

#include "core/text.h"

struct walk {
    const struct program *program;
    const struct gate_state *state;
    const char *text; /* the gate's */
};

static double operand(const struct walk *walk, const struct node *node, int which)
{
    return walk->state->value[node->operand[which]];
}

static struct label time_left(const struct gate_memory *memory, double seconds)
{
    return is_bad(seconds) ? (struct label){"a bad time"}
                           : duration_text((int64_t)clamp(seconds * SECOND_MS - (double)memory->elapsed_ms, 0, 1e15));
}

/* What a function with memory is waiting for. */
static void describe_memory(const struct walk *walk, const struct node *node, char *note, size_t size)
{
    const struct gate_memory *memory = &walk->state->memory[node->index];
    const double a = operand(walk, node, 0), b = operand(walk, node, 1), c = operand(walk, node, 2);
    const double sign = node->operation == OP_ABOVE ? 1 : -1;
    if (node->operation == OP_PULSE && memory->on)
        text_format(note, size, "; ends in %s", time_left(memory, b).text);
    else if (node->operation == OP_LATCH && is_on(b))
        text_copy(note, size, "; reset is on, and wins");
    else if (is_bad(a))
        text_copy(note, size, "; holds, because its input is bad");
    else if (node->operation == OP_LATCH && !(is_on(a) && memory->on))
        text_copy(note, size, memory->on ? "; was set earlier, and is waiting for reset" : "; waiting for set");
    else if (node->operation == OP_DELAY && memory->timing)
        text_format(note, size, "; waiting to go %s in %s, if its input stays %s", memory->on ? "off" : "on",
                    time_left(memory, memory->on ? c : b).text, memory->on ? "off" : "on");
    else if ((node->operation == OP_PULSE || node->operation == OP_RISE) && !memory->on)
        text_format(note, size, "; waiting for its input to %s", memory->level ? "fall and rise again" : "rise");
    else if (node->operation == OP_EVERY)
        text_format(note, size, "; next in %s", time_left(memory, a).text);
    else if (node->operation == OP_ABOVE || node->operation == OP_BELOW)
        text_format(note, size, "; goes %s %s %s", memory->on ? "off" : "on",
                    memory->on == (sign > 0) ? "under" : "over", number_rounded(memory->on ? b - sign * c : b, 3).text);
}

static bool decides(const struct walk *walk, const struct node *node, double result, int which)
{
    const double value = operand(walk, node, which);
    if (node->operation == OP_IF)
        return which == 0 || (!is_bad(operand(walk, node, 0)) && (which == 1) == (operand(walk, node, 0) != 0));
    if (is_bad(result))
        return is_bad(value) || (node->operation == OP_DIVIDE && which == 1 && value == 0);
    switch (node->operation) {
    case OP_AND:
    case OP_OR:
        return !is_bad(value) && (value != 0) == (result != 0);
    case OP_MIN:
    case OP_MAX:
    case OP_LIMIT:
        return value == result;
    case OP_LATCH:
        return which == 1 ? is_on(value) || (result != 0 && !is_on(operand(walk, node, 0)))
                          : !is_on(operand(walk, node, 1)) && (result == 0 || is_on(value));
    default:
        return node->operation < OP_LATCH || which == 0;
    }
}

static void explain_node(const struct walk *walk, int index, bool deciding, struct branch at);

/* `a and b and c` is one list of three, not a nest. */
static void explain_operands(const struct walk *walk, int index, bool deciding, struct branch at)
{
    const struct node *node = &walk->program->nodes[index];
    const enum operation operation = node->operation;
    const bool chains = operation == OP_AND || operation == OP_OR || operation == OP_XOR || operation == OP_ADD ||
                        operation == OP_MULTIPLY || operation == OP_MIN || operation == OP_MAX;
    for (int i = 0; i < node->operand_count; i++) {
        const bool decisive = deciding && decides(walk, node, walk->state->value[index], i);
        if (chains && walk->program->nodes[node->operand[i]].operation == operation)
            explain_operands(walk, node->operand[i], decisive, at);
        else if (walk->program->nodes[node->operand[i]].operation != OP_NUMBER)
            explain_node(walk, node->operand[i], decisive, at);
    }
}

static void explain_node(const struct walk *walk, int index, bool deciding, struct branch at)
{
    const struct node *node = &walk->program->nodes[index];
    const double value = walk->state->value[index];
    if (node->operation == OP_POINT) {
        explain_point_as_seen(at, deciding, node->index, value);
        return;
    }
    char note[120] = "";
    if (node->operation >= OP_LATCH)
        describe_memory(walk, node, note, sizeof note);
    else if (node->operation == OP_DIVIDE && operand(walk, node, 1) == 0)
        text_copy(note, sizeof note, "; division by zero");
    const int length = node->to - node->from;
    const int shown = length < 200 ? length : 200;
    const struct branch under = explain(at, deciding, "%.*s%s is %s%s", shown, walk->text + node->from,
                                        length > shown ? "…" : "", number_rounded(value, 3).text, note);
    explain_operands(walk, index, true, explain_quoted(under, shown));
}

void gates_explain(const struct program *program, const struct gate_state *state, int number, struct branch at)
{
    const struct gate *gate = &program->gates[number];
    if (!gate->entry)
        explain(at, true, "no gate has this number");
    else if (!state->primed)
        explain(at, true, "%s has not run yet", gate->entry->value);
    else if (program->nodes[gate->result].operation != OP_NUMBER)
        explain_node(&(struct walk){program, state, gate->entry->value}, gate->result, true, at);
}

static bool is_writing(const struct gate *gate, const struct gate_state *state)
{
    return !gate->conditional || is_on(state->value[gate->condition]);
}

void gates_explain_writers(const struct program *program, const struct gate_state *state, point_id point, bool deciding,
                           struct branch at)
{
    int last = -1;
    for (int number = 0; number < GATES; number++)
        if (program->gates[number].target == point && is_writing(&program->gates[number], state))
            last = number;
    for (int number = 0; number < GATES; number++) {
        const struct gate *gate = &program->gates[number];
        if (gate->target != point)
            continue;
        const point_id own = point_at(POINT_L, number);
        const bool writing = is_writing(gate, state);
        if (writing && number == last && is_bad(state->value[gate->result]))
            explain(at, deciding, "it is given a bad value, so it %s",
                    gate->target_traits & TRAIT_OUTPUT  ? "takes its safe one"
                    : gate->target_traits & TRAIT_INPUT ? "is bad"
                                                        : "keeps its last good one");
        if (!gate->conditional) {
            explain_point(at, deciding && number == last, "written by", own);
            continue;
        }
        const struct branch under = explain(at, deciding && (number == last || last < 0), "%s %s", point_name(own).text,
                                            writing ? "writes it, as its \"when\" holds"
                                                    : "leaves it as it was, as its \"when\" does not hold");
        explain_node(&(struct walk){program, state, gate->entry->value}, gate->condition, true, under);
        explain_point(under, writing, "value", own);
    }
}
