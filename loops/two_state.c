#include "loops/two_state.h"

#include "core/sensor.h"
#include "core/text.h"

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

void two_state_read(struct two_state_settings *settings, struct reader *reader, struct section *section, int index)
{
    settings->point = point_at(POINT_H, index);
    settings_read(reader, section, two_state_settings, settings);
    if (settings->below + settings->hysteresis >= settings->above - settings->hysteresis)
        settings_error(reader, section, "below",
                       "with the hysteresis, it leaves no band under `above` for the loop to be off in");
    if (settings->acknowledge && !settings->alarm)
        settings_error(reader, section, "acknowledge", "only an alarm can be acknowledged, and alarm is off");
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

void two_state_describe(const struct two_state_settings *settings, const struct dictionary *dictionary, char *text,
                        size_t size)
{
    text_copy(text, size, dictionary->info[settings->point].text);
    if (*text)
        return;
    text_copy(text, size, dictionary_name(dictionary, settings->input).text);
    describe_condition(settings, text, size);
}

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

static void change(struct two_state *loop, const struct two_state_settings *settings, const struct scan *scan,
                   bool cause)
{
    const struct label title = dictionary_title(scan->dictionary, settings->point);
    char text[120];
    two_state_describe(settings, scan->dictionary, text, sizeof text);
    if (settings->alarm) {
        alarm_update(&loop->alarm, cause, settings->acknowledge, scan->events, settings->point, title.text, text);
    } else {
        loop->alarm = (struct alarm){.cause = cause, .standing = cause};
        event_log(scan->events, EVENT_LOOP, settings->point, "", "%s %s: %s", title.text, cause ? "on" : "off", text);
    }
}

bool two_state_relay_is_safe(const struct two_state *loop, const struct two_state_settings *settings)
{
    if (!loop->blind)
        return false;
    /* A thermostat must not go on heating with no sensor, but an alarm must not let go. */
    const bool holds_relay = settings->alarm || settings->when_bad == WHEN_BAD_ON;
    return !(loop->alarm.standing && holds_relay);
}

void two_state_step(struct two_state *loop, const struct two_state_settings *settings, const struct scan *scan)
{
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
    if (cause != alarm->cause || (alarm->standing && !cause && (alarm->acknowledged || !settings->acknowledge)))
        change(loop, settings, scan, cause);
    scan->image->value[settings->point] = alarm->standing;
    if (settings->output)
        *image_automatic(scan->image, settings->output) =
            two_state_relay_is_safe(loop, settings) ? scan->dictionary->info[settings->output].safe : alarm->standing;
}

void two_state_explain(const struct two_state *loop, const struct two_state_settings *settings, struct branch at)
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
