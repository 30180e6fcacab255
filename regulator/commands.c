#include "regulator/commands.h"

bool command_may_write(const struct plant *plant, point_id point, double value, struct error *error)
{
    const point_id moved =
        point_in(point, POINT_TAUOUT, BINARY_OUTPUTS) ? point_at(POINT_O, point - POINT_TAUOUT) : point;
    const char *owner = plant->dictionary.info[moved].owner;
    if (owner)
        return FAIL(error, "%s is set by [%s] on every scan%s", point_name(moved).text, owner,
                    point_has(moved, TRAIT_OUTPUT) ? "; take it over with \"hand\"" : "");
    return dictionary_may_write(&plant->dictionary, point, error) &&
           dictionary_in_range(&plant->dictionary, point, value, error);
}

bool command_write(struct state *state, const struct plant *plant, point_id point, double value, const char *who,
                   struct error *error)
{
    if (!command_may_write(plant, point, value, error))
        return false;
    double *cell = image_automatic(&state->image, point);
    if (*cell != value)
        event_log(&state->events, EVENT_WRITE, point, who, "%s set to %s, was %s",
                  dictionary_title(&plant->dictionary, point).text, number_text(value).text, number_text(*cell).text);
    *cell = value;
    if (point_in(point, POINT_C, COUNTERS))
        state->io.input[point].sum = state->io.input[point].held = value;
    return true;
}

static void hand_back(struct state *state, const struct plant *plant, point_id point, const char *who)
{
    struct hand *hand = &state->image.hand[point];
    state->image.value[point] = hand->automatic;
    hand->left_ms = 0;
    state->hands--;
    event_log(&state->events, EVENT_HAND, point, who, "%s is automatic again",
              dictionary_title(&plant->dictionary, point).text);
}

/* The other relay of a three-point valve, if the point is one of a pair. */
static point_id partner_of(const struct plant *plant, point_id point)
{
    for (int i = 0; i < plant->loops.valves.count; i++) {
        const point_id *valve = plant->loops.valves.item[i]->servo->valve;
        if (point == valve[0] || point == valve[1])
            return valve[point == valve[0]];
    }
    return POINT_NONE;
}

bool command_hand(struct state *state, const struct plant *plant, point_id point, double value, const char *who,
                  struct error *error)
{
    if (!point_has(point, TRAIT_OUTPUT))
        return FAIL(error, "%s is not an output (o or DA)", point_name(point).text);
    if (!is_bad(value) && !dictionary_in_range(&plant->dictionary, point, value, error))
        return false;
    const point_id partner = partner_of(plant, point);
    if (image_by_hand(&state->image, partner))
        hand_back(state, plant, partner, who);
    struct hand *hand = &state->image.hand[point];
    if (is_bad(value)) {
        if (hand->left_ms)
            hand_back(state, plant, point, who);
        return true;
    }
    if (!hand->left_ms) {
        hand->automatic = state->image.value[point];
        state->hands++;
    }
    hand->value = value;
    hand->left_ms = plant->station.manual_timeout_ms;
    event_log(&state->events, EVENT_HAND, point, who, "%s held at %s by hand, for %s",
              dictionary_title(&plant->dictionary, point).text, number_text(value).text,
              duration_text(hand->left_ms).text);
    return true;
}

void command_run_hands(struct state *state, const struct plant *plant, int step_ms)
{
    for (point_id point = 1; state->hands && point < PHYSICAL_END; point++) {
        struct hand *hand = &state->image.hand[point];
        if (!hand->left_ms)
            continue;
        state->image.value[point] = hand->value;
        if (hand->left_ms > step_ms)
            hand->left_ms -= step_ms;
        else
            hand_back(state, plant, point, "");
    }
    state->image.value[FLAG_POINT(55)] = state->hands > 0 || state->valve_screen_left_ms > 0;
    if (state->valve_screen_left_ms > 0)
        state->valve_screen_left_ms -= step_ms;
}

void command_mode(struct state *state, const struct plant *plant, enum mode mode, const char *who)
{
    static const char *const meanings[] = {"RUN", "RUN with outputs blocked", "HALT",
                                           "FIRST START: there is no sound configuration"};
    if (mode == state->mode)
        return;
    /* Outputs are held safe so that people can work on the plant, and they may have turned the valves. */
    if (mode == MODE_RUN)
        loops_forget_valves(&state->loops, &plant->loops);
    if (state->mode == MODE_RUN)
        loops_note_outputs_dropped(&state->loops, &plant->loops, &plant->dictionary);
    state->mode = mode;
    state->halting = mode >= MODE_HALT;
    state->halting_ms = 0;
    event_log(&state->events, EVENT_SYSTEM, POINT_NONE, who, "%s", meanings[mode]);
}

void command_touch_panel(struct state *state, const struct plant *plant, bool pressed)
{
    if (pressed)
        state->image.value[FLAG_POINT(54)] = 1;
    if (!plant->dictionary.info[FLAG_POINT(52)].writer) {
        state->image.value[FLAG_POINT(52)] = 1;
        state->backlight_left_ms = plant->panel.backlight_ms;
    }
}
