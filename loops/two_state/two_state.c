#include "loops/two_state/two_state.h"

#include "core/process/sensor.h"
#include "core/text.h"

static const double limit_margin = 50;

struct two_state {
    bool tripped; /* the input, after hysteresis and before the delay */
    bool blind;   /* the input is bad */
    bool timing;
    int64_t elapsed_ms;
    struct alarm alarm; /* also holds the state of a loop that raises none */
};

static const struct family points[] = {
    {"h", POINT_H, TWO_STATE_LOOPS, TRAIT_BINARY | TRAIT_NEEDS_LOOP, .meaning = "two-state loop"},
    {0},
};

static const struct retained_field retained[] = {
    RETAINED(struct two_state, tripped, .name = "tripped", .type = RETAINED_AS_FLAG, .momentary = true),
    {0},
};

static bool parse_when_bad(const char *text, void *field, struct error *error)
{
    enum when_bad *when_bad = field;
    double value;
    if (text_is(text, "hold"))
        *when_bad = WHEN_BAD_HOLD_KNOWINGLY;
    else if (value_parse(text, &value) && (value == 0 || value == 1))
        *when_bad = value == 1 ? WHEN_BAD_ON : WHEN_BAD_HOLD;
    else
        return FAIL(error, "expected yes, no or hold, not \"%s\"", text);
    return true;
}

static const struct setting two_state_settings[] = {
    POINT(struct two_state_settings, input, .use = USE_READ, .required = true),
    POINT(struct two_state_settings, output, .use = USE_DRIVE_RELAY),
    NUMBER(struct two_state_settings, above, .fallback = NULL),
    NUMBER(struct two_state_settings, below, .fallback = NULL),
    NUMBER(struct two_state_settings, hysteresis, .fallback = "0", .high = 1e9),
    DURATION(struct two_state_settings, delay, .fallback = "0s", .high = 30.0 * DAY_MS),
    DURATION(struct two_state_settings, off_delay, .fallback = "0s", .high = 30.0 * DAY_MS),
    FLAG(struct two_state_settings, alarm, .fallback = "yes"),
    FLAG(struct two_state_settings, acknowledge, .fallback = "no"),
    SETTING("on_when_bad", SETTING_CUSTOM, struct two_state_settings, when_bad, .parse = parse_when_bad,
            .fallback = "no"),
    {0},
};

static void read_loop(struct loop *loop, struct reader *reader, bool sound)
{
    struct two_state_settings *settings = loop->settings;
    const struct section *section = loop->section;
    (void)sound;
    settings->point = loop_point(loop, POINT_H);
    loop->result = loop->recorded[0] = settings->point;
    if (settings->below + settings->hysteresis >= settings->above - settings->hysteresis)
        settings_error(reader, section, "below",
                       "with the hysteresis, it leaves no band under `above` for the loop to be off in");
    if (settings->acknowledge && !settings->alarm)
        settings_error(reader, section, "acknowledge", "only an alarm can be acknowledged, and alarm is off");
}

/* A limit that the plant file states must stay within what is plausible for the input. */
static void admit_limits(struct loop *loop, struct reader *reader)
{
    const struct two_state_settings *settings = loop->settings;
    struct range *plausible = &reader->dictionary->info[settings->input].plausible;
    if (settings->above >= plausible->high)
        plausible->high = settings->above + limit_margin;
    if (settings->below <= plausible->low)
        plausible->low = settings->below - limit_margin;
}

static bool is_logical(const struct two_state_settings *settings)
{
    return is_bad(settings->above) && is_bad(settings->below);
}

static void describe_condition(const struct two_state_settings *settings, char *text, size_t size)
{
    if (is_logical(settings))
        text_append(text, size, " is on");
    if (!is_bad(settings->above))
        text_append(text, size, " over %s", number_text(settings->above).text);
    if (!is_bad(settings->below))
        text_append(text, size, "%s under %s", is_bad(settings->above) ? "" : " or", number_text(settings->below).text);
}

static void describe_alarm(const struct loop *loop, const struct dictionary *dictionary, struct loop_alarm *alarm)
{
    const struct two_state_settings *settings = loop->settings;
    alarm->listed = settings->alarm;
    alarm->latching = settings->acknowledge;
    text_copy(alarm->text, sizeof alarm->text, dictionary->info[settings->point].text);
    if (*alarm->text)
        return;
    text_copy(alarm->text, sizeof alarm->text, dictionary_name(dictionary, settings->input).text);
    describe_condition(settings, alarm->text, sizeof alarm->text);
}

static const struct alarm_kind alarms[] = {
    {POINT_H, offsetof(struct two_state, alarm), .describe = describe_alarm},
    {0},
};

/* On-off control with hysteresis, then an on and an off delay. */
static bool follow_input(struct two_state *loop, const struct two_state_settings *settings, double input, int step_ms)
{
    if (is_logical(settings))
        loop->tripped = input != 0;
    else if (loop->tripped && settings->hysteresis > 0)
        loop->tripped =
            input >= settings->above - settings->hysteresis || input <= settings->below + settings->hysteresis;
    else
        loop->tripped = input > settings->above || input < settings->below;
    loop->elapsed_ms = loop->timing ? loop->elapsed_ms + step_ms : 0;
    loop->timing = loop->tripped != loop->alarm.cause &&
                   loop->elapsed_ms < (loop->tripped ? settings->delay_ms : settings->off_delay_ms);
    return loop->timing ? loop->alarm.cause : loop->tripped;
}

static bool is_relay_safe(const struct two_state *loop, const struct two_state_settings *settings)
{
    if (!loop->blind)
        return false;
    /* A thermostat must not go on heating with no sensor, but an alarm must not let go. */
    const bool holds_relay = settings->alarm || settings->when_bad == WHEN_BAD_ON;
    return !(loop->alarm.standing && holds_relay);
}

/* While the input is bad the loop holds its state. So does the relay of a tripped alarm; any other goes safe. */
static void step(const struct loop *configured, void *state, const struct scan *scan)
{
    const struct two_state_settings *settings = configured->settings;
    struct two_state *loop = state;
    const struct alarm *alarm = &loop->alarm;
    const double input = sensor_read(scan, settings->input);
    bool cause = alarm->cause;
    if (!scan_is_awaited(scan, settings->input)) {
        loop->blind = is_bad(input);
        if (loop->blind)
            cause |= settings->when_bad == WHEN_BAD_ON;
        else
            cause = follow_input(loop, settings, input, scan->step_ms);
    }
    loop_alarm_follow(configured->alarms, &loop->alarm, cause, scan);
    if (settings->output)
        *image_automatic(scan->image, settings->output) =
            is_relay_safe(loop, settings) ? scan->dictionary->info[settings->output].safe : alarm->standing;
}

static void explain_state(const struct two_state *loop, const struct two_state_settings *settings, struct branch at)
{
    const bool latched = loop->alarm.standing && !loop->alarm.cause;
    char rule[160] = "on while its input";
    describe_condition(settings, rule, sizeof rule);
    if (settings->hysteresis > 0)
        text_append(rule, sizeof rule, ", with a hysteresis of %s", number_text(settings->hysteresis).text);
    if (latched)
        explain(at, true, "the cause has cleared; waiting to be acknowledged");
    if (loop->blind)
        explain(at, true, "%s, because its input is bad", settings->when_bad == WHEN_BAD_ON ? "on" : "holds");
    else if (loop->timing)
        explain(at, true, "waiting to go %s in %s", loop->tripped ? "on" : "off",
                duration_text((loop->tripped ? settings->delay_ms : settings->off_delay_ms) - loop->elapsed_ms).text);
    sensor_explain(explain(at, !latched, "%s", rule), true, "", settings->input);
}

static bool explain_loop(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct two_state_settings *settings = loop->settings;
    if (point == settings->point)
        explain_state(state, settings, at);
    else if (point == settings->output)
        explain_point(at, decides, is_relay_safe(state, settings) ? "safe, for want of the input of" : "follows",
                      settings->point);
    else
        return false;
    return true;
}

const struct loop_kind two_state_kind = {
    .section = "h",
    .symbol = "limit",
    .count = TWO_STATE_LOOPS,
    .listing_order = 90,
    .abbreviation = "h",
    .title = TRANSLATABLE("Two-state loops"),
    .settings = two_state_settings,
    .settings_size = sizeof(struct two_state_settings),
    .state_size = sizeof(struct two_state),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_loop,
    .connect = admit_limits,
    .step = step,
    .explain = explain_loop,
};
