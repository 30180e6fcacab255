#include "regulator/retained.h"

#include "core/text.h"

#include <stdlib.h>
#include <string.h>

struct line {
    const char *name;
    double value;
};

/* One walk over the state serves both directions, so the two cannot drift apart. */
struct walk {
    const struct plant *plant;
    struct state *state;
    FILE *out; /* when exporting */
    struct line *lines;
    size_t count;
    struct label prefix;
};

static int by_name(const void *a, const void *b)
{
    return strcmp(((const struct line *)a)->name, ((const struct line *)b)->name);
}

/* Returns the value to go on with. One that is `usual` is not written, and one that is absent is left alone. */
static double exchange(const struct walk *walk, const char *field, double value, double usual)
{
    char name[96];
    if (walk->out && is_same(value, usual))
        return value;
    text_format(name, sizeof name, "%s%s%s", walk->prefix.text, *field ? "." : "", field);
    if (walk->out) {
        fprintf(walk->out, "%s %.17g\n", name, value);
        return value;
    }
    const struct line *line =
        walk->count ? bsearch(&(struct line){.name = name}, walk->lines, walk->count, sizeof *line, by_name) : NULL;
    return line ? line->value : value;
}

static void keep_number(const struct walk *walk, const char *field, double *number, double low, double high)
{
    const double value = exchange(walk, field, *number, BAD);
    if (!walk->out && !is_bad(value))
        *number = clamp(value, low, high);
}

static void keep_flag(const struct walk *walk, const char *field, bool *flag)
{
    const double value = exchange(walk, field, *flag, 0);
    if (!walk->out)
        *flag = is_on(value);
}

static void keep_count(const struct walk *walk, const char *field, int64_t *count)
{
    const double value = exchange(walk, field, (double)*count, 0);
    if (!walk->out && fabs(value) < 1e15)
        *count = (int64_t)value;
}

struct label setting_section(const struct plant *plant, point_id point)
{
    const struct family *family = point_family(point);
    struct label title = {""};
    if (family->key && family->count == 1)
        text_copy(title.text, sizeof title.text, family->section);
    else if (family->key && document_numbered(&plant->document, family->section, point - family->first))
        text_format(title.text, sizeof title.text, "%s%d", family->section, point - family->first + 1);
    return title;
}

bool retained_has_point(const struct plant *plant, point_id point)
{
    const struct point_info *info = &plant->dictionary.info[point];
    if (point_family(point)->key)
        return info->writer || !*setting_section(plant, point).text;
    if (point_has(point, TRAIT_OUTPUT))
        return !info->owner;
    return point_has(point, TRAIT_RETAINED) && !info->owner && (!info->device || point_in(point, POINT_C, COUNTERS));
}

static void walk_point(struct walk *walk, point_id point)
{
    struct image *image = &walk->state->image;
    const struct point_info *info = &walk->plant->dictionary.info[point];
    const bool timed = point_in(point, POINT_O, BINARY_OUTPUTS) && image->value[POINT_TAUOUT + point - POINT_O] != 0;
    const bool counting = info->device && point_in(point, POINT_C, COUNTERS);
    /* Neither a hand nor a timer comes back after a restart, so nor may what they hold. */
    const double value = image_by_hand(image, point) ? image->hand[point].before : timed ? 0 : image->value[point];
    if ((walk->out && !counting && is_same(value, info->initial)) || !retained_has_point(walk->plant, point))
        return;
    walk->prefix = point_name(point);
    if (counting) {
        struct input_state *input = &walk->state->io.input[point];
        const double sum = exchange(walk, "", input->sum, 0);
        keep_number(walk, "held", &input->held, 0, 1e15);
        keep_count(walk, "counted", &input->counted_ms);
        if (!walk->out) {
            input->sum = is_bad(sum) ? 0 : sum;
            image->value[point] = BAD;
        }
        return;
    }
    /* What a gate left in an output or a setting must not outlive that gate. */
    const bool gated = info->writer && (point_has(point, TRAIT_OUTPUT) || point_family(point)->key);
    const double kept = exchange(walk, gated ? "gated" : "", value, info->initial);
    if (!walk->out && point_has(point, TRAIT_WRITABLE) && !is_same(kept, value))
        image_assign(image, &walk->plant->dictionary, point, point_family(point)->traits, kept);
    else if (!walk->out)
        image->value[point] = kept;
}

static void walk_gates(struct walk *walk)
{
    const struct program *program = &walk->plant->program;
    for (int number = 0; number < GATES; number++) {
        for (int i = program->gates[number].first; i < program->gates[number].end; i++) {
            if (program->nodes[i].operation < OP_LATCH)
                continue;
            struct gate_memory *memory = &walk->state->gates.memory[program->nodes[i].index];
            text_format(walk->prefix.text, sizeof walk->prefix.text, "%s.%s%d",
                        point_name(point_at(POINT_L, number)).text, program_function_name(program->nodes[i].operation),
                        program_ordinal(program, number, i) + 1);
            keep_flag(walk, "on", &memory->on);
            keep_flag(walk, "level", &memory->level);
            keep_flag(walk, "timing", &memory->timing);
            keep_count(walk, "elapsed", &memory->elapsed_ms);
        }
    }
}

static void walk_alarm(const struct walk *walk, struct alarm *alarm)
{
    keep_flag(walk, "cause", &alarm->cause);
    keep_flag(walk, "standing", &alarm->standing);
    keep_flag(walk, "acknowledged", &alarm->acknowledged);
    keep_count(walk, "since", &alarm->since_s);
}

static void walk_servo(struct walk *walk, const struct loop_view *view)
{
    struct servo *servo = loops_servo(&walk->state->loops, view->slot);
    text_format(walk->prefix.text, sizeof walk->prefix.text, "%s", point_name(view->valve).text);
    keep_number(walk, "integral", &servo->pid.integral, 0, 1);
    keep_number(walk, "position", &servo->valve.position, 0, 1);
    keep_number(walk, "least", &servo->valve.least, 0, 1);
    keep_number(walk, "most", &servo->valve.most, 0, 1);
    keep_count(walk, "overrun", &servo->overrun_left_ms);
    keep_count(walk, "idle", &servo->exercise.idle_ms);
}

static void walk_heating(struct walk *walk, const struct heating_settings *settings)
{
    struct heating *loop = &walk->state->loops.heating[settings->index];
    text_format(walk->prefix.text, sizeof walk->prefix.text, "ut%d", settings->index + 1);
    keep_flag(walk, "started", &loop->started);
    keep_flag(walk, "summer", &loop->summer);
    keep_number(walk, "outdoor", &loop->outdoor, -100, 100);
    keep_number(walk, "flow", &loop->flow, 0, 200);
    keep_number(walk, "room_integral", &loop->room.integral, -50, 50);
    keep_number(walk, "sun", &loop->sun.gain, 0, 100);
    keep_number(walk, "return_cut", &loop->limits.return_water.integral, 0, 130);
    keep_number(walk, "power_cut", &loop->limits.power.integral, 0, 130);
    keep_number(walk, "hours_per_kelvin", &loop->optimum_start.hours_per_kelvin, 0, 24);
    keep_flag(walk, "early", &loop->optimum_start.early);
}

static void walk_all(struct walk *walk)
{
    const struct loops_settings *loops = &walk->plant->loops;
    for (point_id point = 1; point < POINT_COUNT; point++)
        walk_point(walk, point);
    walk->prefix = (struct label){"clock"};
    keep_count(walk, "offset", &walk->state->clock_offset_ms);
    walk_gates(walk);
    for (int i = 0; i < loops->view_count; i++)
        walk_servo(walk, &loops->views[i]);
    for (int i = 0; i < loops->heating_count; i++)
        walk_heating(walk, &loops->heating[i]);
    for (int i = 0; i < loops->pid_count; i++) {
        struct legionella *cycle = &walk->state->loops.pid[pid_loop_slot(&loops->pid[i])].legionella;
        walk->prefix = point_name(loops->pid[i].setpoint_point);
        keep_flag(walk, "legionella", &cycle->active);
        keep_count(walk, "legionella_began", &cycle->began_s);
        keep_count(walk, "legionella_running", &cycle->running_ms);
    }
    for (int i = 0; i < loops->two_state_count; i++) {
        const point_id point = loops->two_state[i].point;
        struct two_state *loop = &walk->state->loops.two_state[point - POINT_H];
        walk->prefix = point_name(point);
        keep_flag(walk, "tripped", &loop->tripped);
        walk_alarm(walk, &loop->alarm);
        /* Gates run before the loops, and must find a standing interlock on the very first scan. */
        if (!walk->out && (walk->state->image.value[point] = loop->alarm.standing) != 0 && loops->two_state[i].alarm)
            walk->state->image.value[FLAG_POINT(53)] = 1;
    }
}

char *retained_export(const struct state *state, const struct plant *plant)
{
    char *text = NULL;
    size_t size;
    struct walk walk = {.plant = plant, .state = (struct state *)state, .out = open_memstream(&text, &size)};
    if (!walk.out)
        return duplicate("");
    walk_all(&walk);
    fclose(walk.out);
    return text;
}

void retained_import(struct state *state, const struct plant *plant, const char *text)
{
    struct walk walk = {.plant = plant, .state = state};
    char *copy = duplicate(text), *rest = copy;
    for (char *line; (line = text_line(&rest));) {
        const char *name = text_word(&line);
        double value = BAD;
        number_parse(line, &value);
        if (name)
            *APPEND(walk.lines, walk.count) = (struct line){name, value};
    }
    if (walk.count)
        qsort(walk.lines, walk.count, sizeof *walk.lines, by_name);
    walk_all(&walk);
    free(walk.lines);
    free(copy);
}
