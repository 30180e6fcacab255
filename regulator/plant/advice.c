#include "regulator/plant/parts.h"
#include "regulator/plant/ranges.h"

static void advise_on_wiring(const struct plant *plant, point_id point, struct problems *problems)
{
    const struct point_info *info = &plant->dictionary.info[point];
    const struct label name = dictionary_title(&plant->dictionary, point);
    const bool timed =
        point_in(point, POINT_O, BINARY_OUTPUTS) && plant->dictionary.info[POINT_TAUOUT + point - POINT_O].writer;
    const bool driven = info->owner || info->writer || timed || info->remote;
    if (point_has(point, TRAIT_OUTPUT) && !driven)
        problem_warning(problems, info->line, "nothing drives the output %s", name.text);
    /* A plant with no devices at all is a sketch, where everything is masked. */
    if (!plant->io.device_count || info->device || plant->io.channel[point].masked)
        return;
    if (point_in(point, POINT_AD, ANALOG_INPUTS) && info->read && !driven && info->initial == 0)
        problem_warning(problems, info->line, "%s is read, but no device serves it, so it stays 0", name.text);
    if (point_has(point, TRAIT_OUTPUT) && driven && !info->read)
        problem_warning(problems, info->line, "%s is driven, but no device serves it and nothing reads it", name.text);
}

/* Gates that each write only `when` something holds are the way to set and reset a point. */
static void advise_on_writer(const struct plant *plant, int number, struct problems *problems)
{
    const struct gate *gates = plant->program.gates, *gate = &gates[number];
    const struct label target = dictionary_title(&plant->dictionary, gate->target),
                       name = point_name(point_at(POINT_L, number));
    const char *owner = plant->dictionary.info[gate->target].owner;
    if (owner) {
        problem_warning(problems, gate->entry->line, "%s has two writers, %s and [%s]; the gate has no effect",
                        target.text, name.text, owner);
        return;
    }
    for (int earlier = number - 1; earlier >= 0; earlier--) {
        if (gates[earlier].target == gate->target && !(gates[earlier].conditional && gate->conditional)) {
            problem_warning(problems, gate->entry->line,
                            "%s has two writers, %s on line %d and %s; the later gate wins", target.text,
                            point_name(point_at(POINT_L, earlier)).text, gates[earlier].entry->line, name.text);
            return;
        }
    }
}

/* NaN unless the operand is a plain number. */
static double constant(const struct program *program, const struct node *node, int which)
{
    const struct node *operand = &program->nodes[node->operand[which]];
    return operand->operation == OP_NUMBER   ? operand->number
           : operand->operation == OP_NEGATE ? -constant(program, operand, 0)
                                             : BAD;
}

static void advise_on_arguments(const struct program *program, const struct gate *gate, struct problems *problems)
{
    for (const struct node *node = program->nodes + gate->first; node < program->nodes + gate->end; node++) {
        const enum operation operation = node->operation;
        const char *fault = NULL;
        if (operation == OP_DELAY && (constant(program, node, 1) < 0 || constant(program, node, 2) < 0))
            fault = "a negative time";
        else if ((operation == OP_EVERY || operation == OP_PULSE) &&
                 constant(program, node, operation == OP_PULSE) <= 0)
            fault = "no time at all";
        else if ((operation == OP_ABOVE || operation == OP_BELOW) && constant(program, node, 2) < 0)
            fault = "a negative hysteresis";
        else if (operation == OP_LIMIT && constant(program, node, 1) > constant(program, node, 2))
            fault = "its low limit above its high one";
        if (fault)
            problem_warning(problems, gate->entry->line, "%s is given %s", program_function_name(operation), fault);
    }
}

static bool is_worked_out_by_a_loop(point_id point)
{
    if (point_has(point, TRAIT_NEEDS_LOOP))
        return true;
    const struct loop_kind *kind = loop_kind_of(point);
    return kind && point_family(point)->count == kind->count && !point_has(point, TRAIT_WRITABLE | TRAIT_RETAINED);
}

static bool is_undefined(const struct plant *plant, point_id point)
{
    if (point_in(point, POINT_L, 2 * GATES))
        return !plant->program.gates[(point - POINT_L) % GATES].entry;
    if (point_in(point, POINT_T, TABLES))
        return !plant->program.tables[point - POINT_T].input;
    if (is_worked_out_by_a_loop(point))
        return !document_numbered(&plant->document, loop_kind_of(point)->section, point - point_family(point)->first);
    return (point_in(point, POINT_U, SCHEDULES) || point_in(point, POINT_K, CONSTANTS)) &&
           !document_section(&plant->document, point_name(point).text);
}

void plant_advise(const struct plant *plant, struct problems *problems)
{
    loops_advise(&plant->loops, &plant->document, &plant->dictionary, problems);
    plant_advise_on_interlocks(plant, problems);
    entry_advise(plant, problems);
    panel_advise(&plant->panel, &plant->document, problems);
    for (point_id point = 1; point < POINT_COUNT; point++) {
        if (plant_is_terminal(plant, point) && plant->dictionary.info[point].line)
            advise_on_wiring(plant, point, problems);
        if (plant->dictionary.info[point].read && is_undefined(plant, point))
            problem_warning(problems, plant->dictionary.info[point].line,
                            "%s is read, but nothing defines it, so it never changes",
                            dictionary_title(&plant->dictionary, point).text);
    }
    for (int number = 0; number < GATES; number++) {
        if (plant->program.gates[number].entry)
            advise_on_arguments(&plant->program, &plant->program.gates[number], problems);
        if (plant->program.gates[number].target)
            advise_on_writer(plant, number, problems);
    }
}
