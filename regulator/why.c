#include "regulator/why.h"

#include "core/text.h"

struct subject {
    const struct plant *plant;
    const struct state *state;
};

static void explain_terminal(const struct subject *subject, point_id point, struct branch at)
{
    const struct point_info *info = &subject->plant->dictionary.info[point];
    const struct channel *channel = &subject->plant->io.channel[point];
    const struct state *state = subject->state;
    if (!info->device) {
        explain(at, false, "masked: no device serves it, so it moves nothing");
        return;
    }
    const bool live = state->mode == MODE_RUN;
    const double value = live ? state->image.value[point] : info->safe;
    const char *how = "is given";
    if (state->io.device[channel->device].silent)
        how = "is silent, and should have";
    else if (state->image.delivery[point].lost)
        how = "has not confirmed";
    const struct delivery *partner = &state->image.delivery[channel->partner];
    if (is_on(value) && state->image.delivery[point].value == 0 && (partner->value != 0 || partner->lost))
        explain(at, true, "held off until %s is confirmed off", point_name(channel->partner).text);
    explain(at, false, "not masked, %s: device %s %s %s%s%s", channel->invert ? "inverted" : "not inverted",
            info->device, how, number_rounded(io_convert(channel, point, value), 1).text,
            live ? "" : ", the safe value, in mode ", live ? "" : mode_name(state->mode));
}

static void explain_measurement(const struct subject *subject, point_id point, struct branch at)
{
    const struct channel *channel = &subject->plant->io.channel[point];
    const struct input_state *input = &subject->state->io.input[point];
    const char *device = subject->plant->dictionary.info[point].device;
    if (subject->state->io.device[channel->device].silent)
        explain(at, true, "device %s is silent", device);
    else if (channel->quantity && !input->heard)
        explain(at, true, "%s has not been read yet", device);
    else if (channel->quantity && is_bad(input->raw) && !input->implausible)
        explain(at, true, "%s answers, but has no sound \"%s\"", device, channel->quantity);
    else if (input->implausible >= IMPLAUSIBLE_SAMPLES)
        explain(at, true, "device %s reads an implausible value: a broken or shorted sensor?", device);
    else if (channel->invert || channel->correction != 0)
        explain(at, true, "measured by device %s, and %s%s", device, channel->invert ? "inverted" : "corrected by ",
                channel->invert ? "" : number_text(channel->correction).text);
    else if (at.depth == 1)
        explain(at, true, "measured by device %s", device);
    const point_id ends[] = {point_at(POINT_ADSM, point - POINT_AD), point_at(POINT_ADHM, point - POINT_AD)};
    for (size_t i = 0; i < COUNT(ends) && channel->in_steps; i++)
        if (subject->plant->dictionary.info[ends[i]].writer)
            explain_point(at, true, "scaled by", ends[i]);
}

/* What the controller itself keeps up. Returns false for other points. */
static bool explain_own(const struct subject *subject, point_id point, struct branch at)
{
    const struct plant *plant = subject->plant;
    const struct state *state = subject->state;
    const struct schedule *schedule = calendar_schedule(&plant->calendar, point);
    if (point_in(point, POINT_L, GATES)) {
        gates_explain(&plant->program, &state->gates, point - POINT_L, at);
    } else if (point_in(point, POINT_N, GATES)) {
        explain_point(at, true, "the negation of", point_at(POINT_L, point - POINT_N));
    } else if (schedule) {
        schedule_explain(schedule, &state->now.local, at);
    } else if (point_in(point, POINT_T, TABLES) && plant->program.tables[point - POINT_T].input) {
        explain_point(at, true, "looked up for", plant->program.tables[point - POINT_T].input);
    } else if (point == FLAG_POINT(53)) {
        for (int i = 0; i < plant->loops.alarm_count; i++) {
            const struct loop_alarm *alarm = &plant->loops.alarms[i];
            if (alarm->listed)
                explain_point(at, state->image.value[alarm->point] == state->image.value[point], "alarm", alarm->point);
        }
    } else {
        for (int i = 0; i < plant->io.converted_count; i++)
            if (plant->io.channel[plant->io.converted[i]].to == point)
                explain_point(at, true, "converted from", plant->io.converted[i]);
        return false;
    }
    return true;
}

static bool explain_request_flag(const struct subject *subject, point_id point, struct branch at)
{
    const struct io_settings *io = &subject->plant->io;
    for (const struct device *device = io->devices; device < io->devices + io->device_count; device++) {
        if (device->request && point_in(point, REQUEST_FLAG(device->request), 2)) {
            explain(at, true,
                    point == REQUEST_FLAG(device->request) ? "starts [%s], which clears it when it has ended"
                                                           : "the last result of [%s]: 0 good, 1 failed",
                    device->name);
            return true;
        }
    }
    return false;
}

static void explain_cell(point_id point, struct branch at)
{
    const struct family *family = point_family(point);
    if (family->key)
        explain(at, true, "a setting: \"%s\" in [%s]", family->key, point_key_section(point).text);
    else if (family->traits & TRAIT_WRITABLE)
        explain(at, true, "%s%s that no gate or loop writes: it keeps what it was last given",
                point < PHYSICAL_END && !point_in(point, POINT_R, REGISTERS + SPARE_CELLS) &&
                        family->traits & TRAIT_INPUT
                    ? "masked "
                    : "",
                family->meaning);
    else
        explain(at, true, "%s", family->meaning);
}

static void expand(struct branch at, point_id point)
{
    const struct subject *subject = at.explanation->context;
    const struct plant *plant = subject->plant;
    const struct state *state = subject->state;
    const struct point_info *info = &plant->dictionary.info[point];
    if (explain_own(subject, point, at))
        return;
    const bool by_hand = image_by_hand(&state->image, point);
    const point_id timer =
        point_in(point, POINT_O, BINARY_OUTPUTS) ? point_at(POINT_TAUOUT, point - POINT_O) : POINT_NONE;
    const bool timed = timer && state->image.value[timer] != 0;
    if (by_hand)
        explain(at, true, "under manual control: held at %s by hand for %s more",
                number_text(state->image.hand[point].value).text, duration_text(state->image.hand[point].left_ms).text);
    const bool by_loop = loops_explain(&state->loops, &plant->loops, point, !by_hand, at);
    if (timer && (timed || plant->dictionary.info[timer].writer))
        explain_point(at, !by_hand && !by_loop, "timer", timer);
    if (info->writer)
        gates_explain_writers(&plant->program, &state->gates, point, !by_hand && !by_loop && !timed, at);
    if (info->device && point == POINT_TUP9)
        explain_point(at, true, "the same as", POINT_SPARE);
    else if (info->device && point_has(point, TRAIT_INPUT))
        explain_measurement(subject, point, at);
    else if (!explain_request_flag(subject, point, at) && !by_hand && !by_loop && !timed && !info->writer &&
             !info->owner && at.depth == 1)
        explain_cell(point, at);
    if (point_has(point, TRAIT_OUTPUT))
        explain_terminal(subject, point, at);
}

void why_shallow(const struct plant *plant, const struct state *state, point_id point, bool asked,
                 struct explanation *explanation)
{
    const struct subject subject = {plant, state};
    *explanation = (struct explanation){
        .dictionary = &plant->dictionary, .image = &state->image, .shallow = true, .context = &subject};
    expand((struct branch){explanation, asked ? 1 : 2, true, 0}, point);
    explanation->context = NULL;
}

point_id why_subject(const struct plant *plant, const char *name, struct error *error)
{
    const point_id point = dictionary_find(&plant->dictionary, name, error);
    const struct loop *loop = loops_titled(&plant->loops, name);
    return !point && loop ? loop->result : point;
}

void why_halted(struct explanation *explanation)
{
    explain((struct branch){explanation, 1, true, 0}, true,
            "the controller is in HALT, so gates and loops stand still");
}

bool why(const struct plant *plant, const struct state *state, const char *name, struct explanation *explanation,
         struct error *error)
{
    const struct subject subject = {plant, state};
    *explanation = (struct explanation){
        .dictionary = &plant->dictionary, .image = &state->image, .expand = expand, .context = &subject};
    const point_id point = why_subject(plant, name, error);
    const struct branch root = {explanation, 0, true, 0};
    if (point)
        explain_point(root, true, "", point);
    if (point && state->mode >= MODE_HALT)
        why_halted(explanation);
    explanation->context = NULL;
    return point != POINT_NONE;
}
