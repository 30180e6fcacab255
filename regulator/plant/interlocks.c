/* Finds interlocks that a bad sensor leaves unable to trip, by following each sensor's fault through the logic. */
#include "core/text.h"
#include "loops/two_state/two_state.h"
#include "regulator/plant/parts.h"
#include "regulator/plant/sources.h"

#include <stdlib.h>
#include <string.h>

/* What the fault does to a value. */
enum effect {
    EFFECT_NONE,
    EFFECT_BAD,
    EFFECT_FIXED, /* it takes a known value */
    EFFECT_HELD,  /* it stays good, and no longer follows the sensor */
};

struct outcome {
    enum effect effect;
    double value; /* if it is fixed or a constant; otherwise NaN */
};

struct analysis {
    const struct plant *plant;
    point_id sensor;
    struct point_set visited;
    struct outcome points[POINT_COUNT];
    struct outcome nodes[GATE_NODES];
    bool gate_done[GATES];
};

static const struct outcome unaffected = {EFFECT_NONE, BAD}, spoilt = {EFFECT_BAD, BAD}, held = {EFFECT_HELD, BAD};

static struct outcome fixed(double value)
{
    return (struct outcome){EFFECT_FIXED, value};
}

static bool is_forced(struct outcome outcome, bool on)
{
    return outcome.effect == EFFECT_FIXED && (outcome.value != 0) == on;
}

static bool trips(struct outcome outcome)
{
    return outcome.effect == EFFECT_BAD || is_forced(outcome, true);
}

static bool is_blind(struct outcome outcome)
{
    return outcome.effect != EFFECT_NONE && !trips(outcome);
}

static struct outcome negation(struct outcome a)
{
    return a.effect == EFFECT_FIXED ? fixed(a.value == 0) : (struct outcome){a.effect, BAD};
}

/* In these two, an operand that the fault leaves alone is taken not to stand in the way. */
static struct outcome either(struct outcome a, struct outcome b)
{
    if (is_forced(a, true) || is_forced(b, true))
        return fixed(1);
    if (a.effect == EFFECT_BAD || b.effect == EFFECT_BAD)
        return spoilt;
    if (a.effect == EFFECT_HELD || b.effect == EFFECT_HELD)
        return held;
    return a.effect == EFFECT_FIXED || b.effect == EFFECT_FIXED ? fixed(0) : unaffected;
}

static struct outcome both(struct outcome a, struct outcome b)
{
    if (is_forced(a, false) || is_forced(b, false))
        return fixed(0);
    if (a.effect == EFFECT_HELD || b.effect == EFFECT_HELD)
        return held;
    if (a.effect == EFFECT_BAD || b.effect == EFFECT_BAD)
        return spoilt;
    return either(a, b);
}

/* Of two values, one of which will be taken. */
static struct outcome worse(struct outcome a, struct outcome b)
{
    if (is_blind(a) || b.effect == EFFECT_NONE)
        return a.effect == EFFECT_NONE ? unaffected : a;
    return b;
}

static struct outcome choice(struct outcome condition, struct outcome then, struct outcome otherwise)
{
    if (condition.effect == EFFECT_NONE)
        return worse(then, otherwise);
    if (condition.effect != EFFECT_FIXED)
        return condition;
    const struct outcome taken = condition.value != 0 ? then : otherwise;
    return is_bad(taken.value) ? taken : fixed(taken.value);
}

/* Memory keeps its state while an operand is bad. */
static struct outcome remembered(struct outcome a)
{
    if (a.effect == EFFECT_FIXED)
        return fixed(a.value != 0);
    return a.effect == EFFECT_NONE ? unaffected : held;
}

static struct outcome calculation(struct outcome a, struct outcome b)
{
    if (a.effect == EFFECT_BAD || b.effect == EFFECT_BAD)
        return spoilt;
    return a.effect == EFFECT_NONE && b.effect == EFFECT_NONE ? unaffected : held;
}

/* `holds` is the comparison of the two values, which counts only where both are known. */
static struct outcome comparison(struct outcome a, struct outcome b, bool holds)
{
    const struct outcome outcome = calculation(a, b);
    return outcome.effect == EFFECT_HELD && !isunordered(a.value, b.value) ? fixed(holds) : outcome;
}

static struct outcome of_operation(enum operation operation, struct outcome a, struct outcome b, struct outcome c)
{
    switch (operation) {
    case OP_OR:
    case OP_ADD:
    case OP_MAX:
        return operation != OP_OR && calculation(a, b).effect == EFFECT_BAD ? spoilt : either(a, b);
    case OP_AND:
        return both(a, b);
    case OP_NOT:
        return negation(a);
    case OP_NEGATE:
        return (struct outcome){a.effect, -a.value};
    case OP_IF:
        return choice(a, b, c);
    case OP_BAD:
        return a.effect == EFFECT_NONE ? unaffected : fixed(a.effect == EFFECT_BAD);
    case OP_LESS:
        return comparison(a, b, a.value < b.value);
    case OP_LESS_EQUAL:
        return comparison(a, b, a.value <= b.value);
    case OP_GREATER:
        return comparison(a, b, a.value > b.value);
    case OP_GREATER_EQUAL:
        return comparison(a, b, a.value >= b.value);
    case OP_EQUAL:
        return comparison(a, b, a.value == b.value);
    case OP_UNEQUAL:
        return comparison(a, b, a.value != b.value);
    case OP_ABOVE:
        return remembered(comparison(a, b, a.value > b.value));
    case OP_BELOW:
        return remembered(comparison(a, b, a.value < b.value));
    case OP_LATCH:
        return b.effect == EFFECT_BAD ? held : remembered(a);
    case OP_DELAY:
    case OP_PULSE:
    case OP_RISE:
    case OP_EVERY:
        return remembered(a);
    default:
        return calculation(calculation(a, b), c);
    }
}

static struct outcome of_point(struct analysis *analysis, point_id point);

static void follow_gate(struct analysis *analysis, int number)
{
    const struct program *program = &analysis->plant->program;
    const struct gate *gate = &program->gates[number];
    if (analysis->gate_done[number])
        return;
    analysis->gate_done[number] = true;
    /* A gate may read itself, and then finds these. */
    for (int i = gate->first; i < gate->end; i++)
        analysis->nodes[i] = unaffected;
    for (int i = gate->first; i < gate->end; i++) {
        const struct node *node = &program->nodes[i];
        struct outcome operands[3] = {unaffected, unaffected, unaffected};
        for (int j = 0; j < node->operand_count; j++)
            operands[j] = analysis->nodes[node->operand[j]];
        if (node->operation == OP_NUMBER)
            analysis->nodes[i] = (struct outcome){EFFECT_NONE, node->number};
        else if (node->operation == OP_POINT)
            analysis->nodes[i] = of_point(analysis, node->index);
        else
            analysis->nodes[i] = of_operation(node->operation, operands[0], operands[1], operands[2]);
    }
}

static struct outcome of_gate(struct analysis *analysis, int number)
{
    const struct gate *gate = &analysis->plant->program.gates[number];
    if (!gate->entry)
        return unaffected;
    follow_gate(analysis, number);
    return analysis->nodes[gate->result];
}

/* What a gate leaves in its target, as image_assign has it. */
static struct outcome of_target(struct analysis *analysis, int number)
{
    const struct gate *gate = &analysis->plant->program.gates[number];
    const struct outcome result = of_gate(analysis, number);
    const struct outcome condition = gate->conditional ? analysis->nodes[gate->condition] : unaffected;
    if (is_forced(condition, true) && !is_bad(result.value))
        return fixed(result.value);
    if (condition.effect != EFFECT_NONE && !is_forced(condition, true))
        return held;
    if (result.effect != EFFECT_BAD || gate->target_traits & TRAIT_INPUT)
        return result;
    return gate->target_traits & TRAIT_OUTPUT ? fixed(analysis->plant->dictionary.info[gate->target].safe) : held;
}

static struct outcome of_two_state(struct analysis *analysis, const struct two_state_settings *loop)
{
    const struct outcome input = of_point(analysis, loop->input);
    if (input.effect == EFFECT_BAD && loop->when_bad == WHEN_BAD_ON)
        return fixed(1);
    if (input.effect == EFFECT_BAD && loop->when_bad == WHEN_BAD_HOLD_KNOWINGLY)
        return unaffected;
    if (input.effect == EFFECT_FIXED && !(is_bad(loop->above) && is_bad(loop->below)))
        return fixed(input.value > loop->above || input.value < loop->below);
    return remembered(input);
}

static struct outcome of_relay(struct analysis *analysis, const struct two_state_settings *loop)
{
    if (of_point(analysis, loop->input).effect == EFFECT_BAD && loop->when_bad == WHEN_BAD_HOLD)
        return fixed(analysis->plant->dictionary.info[loop->output].safe);
    return of_two_state(analysis, loop);
}

static struct outcome work_out(struct analysis *analysis, point_id point)
{
    const struct plant *plant = analysis->plant;
    struct outcome outcome = unaffected;
    if (point == analysis->sensor)
        return spoilt;
    if (point == POINT_FAULTS)
        return fixed(1);
    if (point_in(point, POINT_L, GATES))
        return of_gate(analysis, point - POINT_L);
    if (point_in(point, POINT_N, GATES))
        return negation(of_gate(analysis, point - POINT_N));
    if (point_in(point, POINT_T, TABLES) && plant->program.tables[point - POINT_T].input)
        return calculation(of_point(analysis, plant->program.tables[point - POINT_T].input), unaffected);
    for (int i = 0; i < plant->loops.count; i++) {
        const struct two_state_settings *loop = two_state_settings_of(&plant->loops.all[i]);
        if (!loop)
            continue;
        if (point == loop->output)
            return of_relay(analysis, loop);
        if (point == loop->point || (point == FLAG_POINT(53) && loop->alarm))
            outcome = either(outcome, of_two_state(analysis, loop));
    }
    for (int number = 0; plant->dictionary.info[point].writer && number < GATES; number++) {
        const struct gate *gate = &plant->program.gates[number];
        if (gate->target == point)
            outcome = gate->conditional ? either(outcome, of_target(analysis, number)) : of_target(analysis, number);
    }
    return outcome;
}

static struct outcome of_point(struct analysis *analysis, point_id point)
{
    if (!point_set_has(&analysis->visited, point)) {
        point_set_add(&analysis->visited, point);
        analysis->points[point] = unaffected;
        analysis->points[point] = work_out(analysis, point);
    }
    return analysis->points[point];
}

static void suppose_bad(struct analysis *analysis, point_id sensor)
{
    analysis->sensor = sensor;
    analysis->visited = (struct point_set){0};
    memset(analysis->gate_done, 0, sizeof analysis->gate_done);
}

static void advise_on_interlock(struct analysis *analysis, const struct loop *loop, point_id interlock,
                                struct problems *problems)
{
    const struct plant *plant = analysis->plant;
    char sensors[120] = "";
    int unnamed = 0;
    /* Sensors that the interlock does not reach act on it only through SYS_FAULTS, so one pass does for them all. */
    suppose_bad(analysis, POINT_NONE);
    const bool blind_to_others = is_blind(of_point(analysis, interlock));
    const struct point_set reached = analysis->visited;
    for (point_id sensor = 1; sensor < PHYSICAL_END; sensor++) {
        const struct point_info *info = &plant->dictionary.info[sensor];
        if (!plant_is_terminal(plant, sensor) || !point_has(sensor, TRAIT_INPUT) || !info->read || info->writer)
            continue;
        suppose_bad(analysis, sensor);
        if (!(point_set_has(&reached, sensor) ? is_blind(of_point(analysis, interlock)) : blind_to_others))
            continue;
        const struct label title = dictionary_title(&plant->dictionary, sensor);
        if (unnamed ||
            strlen(sensors) + strlen(" or ") + strlen(title.text) + sizeof " or one of 999 more" > sizeof sensors)
            unnamed++;
        else
            text_append(sensors, sizeof sensors, "%s%s", *sensors ? " or " : "", title.text);
    }
    if (unnamed)
        text_append(sensors, sizeof sensors, " or %s%d more", unnamed > 1 ? "one of " : "", unnamed);
    if (*sensors)
        problem_warning(problems, section_line(loop->section, "interlock"),
                        "the interlock %s of [%s] cannot trip while %s is bad; say on_when_bad = yes (or hold, to "
                        "heat on) in the two-state loop, or add \"or bad(...)\" in a gate",
                        dictionary_title(&plant->dictionary, interlock).text, loop->section->title, sensors);
}

void plant_advise_on_interlocks(const struct plant *plant, struct problems *problems)
{
    struct analysis *analysis = allocate(1, sizeof *analysis);
    analysis->plant = plant;
    for (const struct loop *loop = plant->loops.all; loop < plant->loops.all + plant->loops.count; loop++)
        for (int place = 0; interlock_of(plant, loop, place); place++)
            advise_on_interlock(analysis, loop, interlock_of(plant, loop, place), problems);
    free(analysis);
}
