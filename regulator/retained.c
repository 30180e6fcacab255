#include "regulator/retained.h"

#include "core/text.h"
#include "loops/retained.h"

struct label setting_section(const struct plant *plant, point_id point)
{
    const struct label title = point_key_section(point);
    /* [station] is added to a file that lacks it, but a loop is not. */
    if (text_is(title.text, "station") || document_section(&plant->document, title.text))
        return title;
    return (struct label){""};
}

void setting_text(const struct plant *plant, point_id point, double value, char *text, size_t size)
{
    const struct family *own = point_family(point);
    *text = '\0';
    if (!own->key)
        return;
    if (own->traits & TRAIT_BINARY) {
        text_copy(text, size, value != 0 ? "on" : "off");
        return;
    }
    for (const struct family *const *next = point_families(); *next; next++) {
        const struct family *family = *next;
        if (!family->key || !text_is(family->section, own->section) || !text_is(family->key, own->key))
            continue;
        const double part = family == own ? value : plant->dictionary.info[family->first + point - own->first].initial;
        text_append(text, size, "%s%s", *text ? " " : "", number_text(part).text);
    }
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

static void walk_point(struct retention *kept, struct state *state, const struct plant *plant, point_id point)
{
    struct image *image = &state->image;
    const struct point_info *info = &plant->dictionary.info[point];
    const bool timed = point_in(point, POINT_O, BINARY_OUTPUTS) && image->value[POINT_TAUOUT + point - POINT_O] != 0;
    const bool counting = info->device && point_in(point, POINT_C, COUNTERS);
    /* Neither a hand nor a timer comes back after a restart, so nor may what they hold. */
    const double value = timed ? 0 : *image_automatic(image, point);
    if ((kept->out && !counting && is_same(value, info->initial)) || !retained_has_point(plant, point))
        return;
    kept->prefix = point_name(point);
    if (counting) {
        struct input_state *input = &state->io.input[point];
        const double sum = keep_value(kept, "", input->sum, 0);
        keep_number(kept, "held", &input->held, 0, 1e15);
        keep_count(kept, "counted", &input->counted_ms);
        if (!kept->out) {
            input->sum = is_bad(sum) ? 0 : sum;
            image->value[point] = BAD;
        }
        return;
    }
    /* What a gate left in an output or a setting must not outlive that gate. */
    const bool gated = info->writer && (point_has(point, TRAIT_OUTPUT) || point_family(point)->key);
    /* Nor may it hide a limit that was changed in the file while the controller stood. */
    if (gated && point_has(point, TRAIT_TECHNICAL) && keep_value(kept, "key", info->initial, BAD) != info->initial)
        return;
    const double stored = keep_value(kept, gated ? "gated" : "", value, info->initial);
    if (!kept->out && point_has(point, TRAIT_WRITABLE) && !is_same(stored, value))
        image_assign(image, &plant->dictionary, point, point_family(point)->traits, stored);
    else if (!kept->out)
        image->value[point] = stored;
}

static void walk_gates(struct retention *kept, struct state *state, const struct plant *plant)
{
    const struct program *program = &plant->program;
    for (int number = 0; number < GATES; number++) {
        for (int i = program->gates[number].first; i < program->gates[number].end; i++) {
            if (program->nodes[i].operation < OP_LATCH)
                continue;
            struct gate_memory *memory = &state->gates.memory[program->nodes[i].index];
            text_format(kept->prefix.text, sizeof kept->prefix.text, "%s.%s%d",
                        point_name(point_at(POINT_L, number)).text, program_function_name(program->nodes[i].operation),
                        program_ordinal(program, number, i) + 1);
            keep_flag(kept, "on", &memory->on);
            keep_flag(kept, "level", &memory->level);
            keep_flag(kept, "timing", &memory->timing);
            keep_count(kept, "elapsed", &memory->elapsed_ms);
        }
    }
}

static void walk_all(struct retention *kept, struct state *state, const struct plant *plant)
{
    for (point_id point = 1; point < POINT_COUNT; point++)
        walk_point(kept, state, plant, point);
    kept->prefix = (struct label){"clock"};
    keep_count(kept, "offset", &state->clock_offset_ms);
    walk_gates(kept, state, plant);
    feedback_keep(&state->gates.feedback, &plant->program, &plant->dictionary, state->image.value, kept);
    loops_retain(&state->loops, &plant->loops, kept, &state->image, state->stopped);
}

char *retained_export(const struct state *state, const struct plant *plant)
{
    char *text = NULL;
    size_t size;
    struct retention kept = {.out = open_memstream(&text, &size)};
    if (!kept.out)
        return duplicate("");
    walk_all(&kept, (struct state *)state, plant);
    fclose(kept.out);
    return text;
}

void retained_import(struct state *state, const struct plant *plant, const char *text)
{
    struct retention kept;
    retention_parse(&kept, text);
    walk_all(&kept, state, plant);
    retention_free(&kept);
}
