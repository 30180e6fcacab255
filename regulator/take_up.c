#include "regulator/take_up.h"

#include "core/process/retention.h"
#include "core/text.h"
#include "loops/retained.h"
#include "regulator/plant/sources.h"
#include "regulator/retained.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

struct merge {
    const struct plant *plant;
    struct state *running;
    struct state *basis, *stored; /* each a cold state with that text imported */
    const char *basis_text;
};

/* The gate that gives a point its value, or -1. */
static int gate_behind(const struct plant *plant, point_id point)
{
    const point_id gate = point_in(point, POINT_L, GATES) ? point : plant->dictionary.info[point].writer;
    return gate ? gate - POINT_L : -1;
}

static void presume_interlocks(struct state *state, const struct plant *plant)
{
    const struct program *program = &plant->program;
    bool latches[GATE_MEMORIES] = {false};
    sources_of_interlocks(plant, latches);
    for (int i = 0; i < program->memory_count; i++)
        state->gates.memory[i].on |= latches[i];
    /* An earlier gate reads this one's value before it has been worked out. */
    for (int number = 0; number < GATES; number++) {
        const struct node *result =
            program->gates[number].entry ? &program->nodes[program->gates[number].result] : NULL;
        if (result && result->operation == OP_LATCH && latches[result->index])
            state->image.value[POINT_L + number] = 1;
    }
}

void take_up_presume_latched(struct state *state, const struct plant *plant)
{
    for (int i = 0; i < plant->loops.alarm_count; i++) {
        const struct loop_alarm *alarm = &plant->loops.alarms[i];
        if (!alarm->latching)
            continue;
        *loops_alarm(&state->loops, alarm) = (struct alarm){.standing = true, .since_s = state->events.now_s - 1};
        loops_show_alarm(&state->loops, alarm, &state->image);
        event_log(&state->events, EVENT_ALARM, alarm->point, "",
                  "%s may have been latched; it stands until that is known or it is acknowledged",
                  dictionary_title(&plant->dictionary, alarm->point).text);
    }
    presume_interlocks(state, plant);
}

void take_up_watch_latches(struct state *state, const struct plant *plant)
{
    for (size_t i = 0; state->gates.primed && i < plant->program.node_count; i++) {
        const struct node *node = &plant->program.nodes[i];
        /* A latch has no other use for `level`, which is retained. */
        if (node->operation == OP_LATCH && is_on(state->gates.value[node->operand[0]]))
            state->gates.memory[node->index].level = true;
    }
}

void take_up_end_watch(struct state *state, const struct plant *plant)
{
    for (size_t i = 0; i < plant->program.node_count; i++)
        if (plant->program.nodes[i].operation == OP_LATCH)
            state->gates.memory[plant->program.nodes[i].index].level = false;
}

static struct label write_note(point_id point)
{
    struct label note;
    text_format(note.text, sizeof note.text, "written.%s 1\n", point_name(point).text);
    return note;
}

void take_up_note_write(char **basis, point_id point)
{
    if (strstr(*basis, write_note(point).text))
        return;
    char *longer = allocate_text("%s%s", *basis, write_note(point).text);
    free(*basis);
    *basis = longer;
}

/* How an expression depends on the point that it gives a value to. */
enum feedback { FEEDBACK_NONE, FEEDBACK_SUM, FEEDBACK_OTHER };

static enum feedback combine(enum operation operation, enum feedback a, enum feedback b, enum feedback c)
{
    if (a == FEEDBACK_OTHER || b == FEEDBACK_OTHER || c == FEEDBACK_OTHER)
        return FEEDBACK_OTHER;
    if (a == FEEDBACK_NONE && b == FEEDBACK_NONE && c == FEEDBACK_NONE)
        return FEEDBACK_NONE;
    if (operation == OP_ADD && a != b)
        return FEEDBACK_SUM;
    if (operation == OP_SUBTRACT && b == FEEDBACK_NONE)
        return FEEDBACK_SUM;
    if (operation == OP_IF && a == FEEDBACK_NONE)
        return FEEDBACK_SUM;
    return FEEDBACK_OTHER;
}

static enum feedback feedback_of(const struct plant *plant, point_id point)
{
    const int number = gate_behind(plant, point);
    if (number < 0 || !plant->program.gates[number].entry)
        return FEEDBACK_NONE;
    const struct gate *gate = &plant->program.gates[number];
    enum feedback *of = allocate(gate->end, sizeof *of);
    for (int i = gate->first; i < gate->end; i++) {
        const struct node *node = &plant->program.nodes[i];
        enum feedback operand[3] = {FEEDBACK_NONE, FEEDBACK_NONE, FEEDBACK_NONE};
        for (int k = 0; k < node->operand_count && k < 3; k++)
            operand[k] = of[node->operand[k]];
        if (node->operation != OP_POINT)
            of[i] = combine(node->operation, operand[0], operand[1], operand[2]);
        else if (node->index == POINT_L + number || node->index == gate->target)
            of[i] = FEEDBACK_SUM;
    }
    const enum feedback feedback = of[gate->result];
    free(of);
    return feedback;
}

static void merge_counter(const struct merge *merge, point_id point)
{
    struct input_state *running = &merge->running->io.input[point];
    const struct input_state *basis = &merge->basis->io.input[point], *stored = &merge->stored->io.input[point];
    /* A period that has ended meanwhile has taken the stored sum with it. */
    if (running->held != basis->held || running->sum < basis->sum || running->counted_ms < basis->counted_ms)
        return;
    running->sum += stored->sum - basis->sum;
    running->counted_ms += stored->counted_ms - basis->counted_ms;
    running->held = stored->held;
}

/* A sum that is bad for the moment is merged by its last good value. */
static double *good_value(struct state *state, const struct plant *plant, point_id point)
{
    double *value = image_automatic(&state->image, point);
    return is_bad(*value) && feedback_of(plant, point) == FEEDBACK_SUM ? &state->gates.feedback.last_good[point]
                                                                       : value;
}

static double merged_value(const struct merge *merge, point_id point, double running)
{
    const double basis = *good_value(merge->basis, merge->plant, point);
    const double stored = *good_value(merge->stored, merge->plant, point);
    if (is_same(running, basis))
        return stored;
    if (is_same(stored, basis) || is_bad(stored))
        return running;
    if (point_in(point, POINT_B_CTC, BINARY_INPUTS) && running > basis)
        return fmod(stored + running - basis, UINT16_MAX + 1.0);
    const enum feedback feedback = feedback_of(merge->plant, point);
    if (feedback == FEEDBACK_SUM && !is_bad(running - basis))
        return stored + (running - basis);
    /* A gate that holds itself on is a latch, which either side may have set. */
    if (feedback == FEEDBACK_OTHER)
        return running == 1 && stored == 0 ? running : stored;
    return running;
}

static bool was_written(const struct merge *merge, point_id point)
{
    const bool is_gate = point_in(point, POINT_L, GATES);
    const point_id target = is_gate ? merge->plant->program.gates[point - POINT_L].target : point;
    return target && strstr(merge->basis_text, write_note(target).text);
}

static void merge_points(const struct merge *merge)
{
    for (point_id point = 1; point < POINT_COUNT; point++) {
        if (!retained_has_point(merge->plant, point) || was_written(merge, point))
            continue;
        double *value = good_value(merge->running, merge->plant, point);
        if (point_in(point, POINT_C, COUNTERS) && merge->plant->dictionary.info[point].device)
            merge_counter(merge, point);
        else
            *value = merged_value(merge, point, *value);
    }
}

static void merge_gate_memories(const struct merge *merge)
{
    const struct program *program = &merge->plant->program;
    for (size_t i = 0; i < program->node_count; i++) {
        const struct node *node = &program->nodes[i];
        if (node->operation < OP_LATCH)
            continue;
        struct gate_memory *running = &merge->running->gates.memory[node->index];
        const struct gate_memory *basis = &merge->basis->gates.memory[node->index];
        if (running->on == basis->on && running->level == basis->level && running->elapsed_ms == basis->elapsed_ms)
            *running = merge->stored->gates.memory[node->index];
    }
    take_up_end_watch(merge->running, merge->plant);
    merge->running->gates.primed = false;
}

static void merge_alarm(const struct merge *merge, const struct loop_alarm *alarm)
{
    struct alarm *running = loops_alarm(&merge->running->loops, alarm);
    const struct alarm *basis = loops_alarm(&merge->basis->loops, alarm);
    const struct alarm *stored = loops_alarm(&merge->stored->loops, alarm);
    /* Any other loop follows its input, which is newer than the store. */
    if (!alarm->latching && merge->running->gates.primed)
        return;
    if (running->since_s != basis->since_s)
        return; /* raised meanwhile */
    if (running->acknowledged && !basis->acknowledged)
        return;
    if (running->cause && !stored->standing)
        return;
    *running = *stored;
    loops_show_alarm(&merge->running->loops, alarm, &merge->running->image);
}

/* The lines of `stored` whose values have not moved since the basis. */
static char *unmoved_lines(const struct merge *merge, const char *stored)
{
    char *texts[] = {retained_export(merge->basis, merge->plant), retained_export(merge->running, merge->plant)};
    struct retention basis, running, wanted;
    retention_parse(&basis, texts[0]);
    retention_parse(&running, texts[1]);
    retention_parse(&wanted, stored);
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (size_t i = 0; out && i < wanted.count; i++) {
        text_copy(basis.prefix.text, sizeof basis.prefix.text, wanted.lines[i].name);
        running.prefix = basis.prefix;
        if (is_same(keep_value(&basis, "", BAD, BAD), keep_value(&running, "", BAD, BAD)))
            fprintf(out, "%s %.17g\n", wanted.lines[i].name, wanted.lines[i].value);
    }
    if (out)
        fclose(out);
    retention_free(&basis);
    retention_free(&running);
    retention_free(&wanted);
    free(texts[0]);
    free(texts[1]);
    return text ? text : duplicate("");
}

/* Through the text, so that it needs to know no kind of loop. */
static void merge_loops(const struct merge *merge, const char *stored, bool recent)
{
    struct loops *running = &merge->running->loops;
    struct state *scratch = state_create(merge->plant, 0);
    char *lines = recent ? duplicate(stored) : unmoved_lines(merge, stored);
    scratch->loops = *running;
    retained_import(scratch, merge->plant, lines);
    loops_copy_present(&scratch->loops, running, &merge->plant->loops);
    loops_add_totals(&scratch->loops, running, &merge->basis->loops, &merge->stored->loops, &merge->plant->loops);
    *running = scratch->loops;
    free(lines);
    free(scratch);
}

static struct state *imported(const struct plant *plant, const char *text)
{
    struct state *state = state_create(plant, 0);
    retained_import(state, plant, text);
    return state;
}

void take_up(struct state *state, const struct plant *plant, const char *basis, const char *stored, bool recent)
{
    const struct merge merge = {plant, state, imported(plant, basis), imported(plant, stored), basis};
    merge_loops(&merge, stored, recent);
    merge_points(&merge);
    for (int i = 0; i < plant->loops.alarm_count; i++)
        merge_alarm(&merge, &plant->loops.alarms[i]);
    merge_gate_memories(&merge);
    if (state->clock_offset_ms == merge.basis->clock_offset_ms)
        state->clock_offset_ms = merge.stored->clock_offset_ms;
    free(merge.basis);
    free(merge.stored);
}

static uint32_t add_flag(uint32_t checksum, bool flag)
{
    const Bytef byte = flag;
    return (uint32_t)crc32(checksum, &byte, 1);
}

static bool holds_itself(const struct plant *plant, int number)
{
    return plant->program.gates[number].cyclic || feedback_of(plant, point_at(POINT_L, number)) != FEEDBACK_NONE;
}

uint32_t latches_checksum(const struct state *state, const struct plant *plant)
{
    uint32_t checksum = 0;
    for (int i = 0; i < plant->loops.alarm_count; i++)
        if (plant->loops.alarms[i].latching)
            checksum = add_flag(checksum, is_on(state->image.value[plant->loops.alarms[i].point]));
    for (size_t i = 0; i < plant->program.node_count; i++)
        if (plant->program.nodes[i].operation == OP_LATCH)
            checksum = add_flag(checksum, state->gates.memory[plant->program.nodes[i].index].on);
    /* An interlock may also be latched by a gate that holds itself on, or by a point that is written only `when`. */
    const struct point_set sources = sources_of_interlocks(plant, NULL);
    for (int number = 0; number < GATES; number++) {
        const struct gate *gate = &plant->program.gates[number];
        if (!point_set_has(&sources, point_at(POINT_L, number)))
            continue;
        if (gate->conditional)
            checksum = add_flag(checksum, is_on(state->image.value[gate->target]));
        else if (holds_itself(plant, number))
            checksum = add_flag(checksum, is_on(state->image.value[POINT_L + number]));
    }
    return checksum;
}
