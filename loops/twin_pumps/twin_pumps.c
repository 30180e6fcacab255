#include "loops/twin_pumps/twin_pumps.h"

#include "loops/on_off.h"

enum {
    POINT_PUMP_A_FAULT = POINT_AT_SLOT(3704),
    POINT_PUMP_B_FAULT = POINT_AT_SLOT(3712),
    POINT_PUMP_A_HOURS = POINT_AT_SLOT(3720),
    POINT_PUMP_B_HOURS = POINT_AT_SLOT(3728),
};

struct twin {
    double hours;
    int64_t contact_ms; /* for which its fault contact has been on */
    int64_t no_flow_ms;
    bool gave_no_flow; /* until that is acknowledged */
    struct alarm fault;
};

struct twin_pumps {
    struct twin twin[TWINS];
    bool second_leads;
    int64_t duty_ms; /* that the leading pump has run since it took over */
    int64_t overlap_left_ms;
    int64_t standstill_ms; /* since the pair was last called for */
    struct alarm failed;
};

enum { STATE = TRAIT_BINARY | TRAIT_YIELDS_NAME };

static const struct family points[] = {
    {"pumps", POINT_PUMPS, TWIN_PUMPS, STATE | TRAIT_CALLS_PUMPS, .meaning = "twin pumps are called for"},
    {"PUMPS_LOCKED", POINT_PUMPS_LOCKED, TWIN_PUMPS, STATE, .meaning = "twin pumps are interlocked"},
    {"PUMPS_FAILED", POINT_PUMPS_FAILED, TWIN_PUMPS, STATE, .meaning = "both pumps have failed"},
    {"PUMPS_RUNNING", POINT_PUMPS_RUNNING, TWIN_PUMPS, STATE, .meaning = "a sound pump of the pair runs"},
    {"PUMP_A_FAULT", POINT_PUMP_A_FAULT, TWIN_PUMPS, STATE, .meaning = "the first pump has failed"},
    {"PUMP_B_FAULT", POINT_PUMP_B_FAULT, TWIN_PUMPS, STATE, .meaning = "the second pump has failed"},
    {"PUMP_A_HOURS", POINT_PUMP_A_HOURS, TWIN_PUMPS, TRAIT_YIELDS_NAME, "first pump's running time", .unit = "h"},
    {"PUMP_B_HOURS", POINT_PUMP_B_HOURS, TWIN_PUMPS, TRAIT_YIELDS_NAME, "second pump's running time", .unit = "h"},
    {0},
};

static const int hours_points[TWINS] = {POINT_PUMP_A_HOURS, POINT_PUMP_B_HOURS};

static const struct setting keys[] = {
    POINT(struct twin_pumps_settings, pumps, .use = USE_DRIVE_RELAY, .required = true),
    POINT(struct twin_pumps_settings, faults, .use = USE_READ),
    POINT(struct twin_pumps_settings, flow_switch, .use = USE_READ),
    POINT(struct twin_pumps_settings, run, .use = USE_READ),
    DURATION(struct twin_pumps_settings, changeover, .fallback = "7d", .low = MINUTE_MS, .high = 365.0 * DAY_MS,
             .may_be_off = true),
    DURATION(struct twin_pumps_settings, overlap, .fallback = "0s", .high = 30 * SECOND_MS),
    DURATION(struct twin_pumps_settings, fault_delay, .fallback = "2s", .high = 10 * MINUTE_MS),
    DURATION(struct twin_pumps_settings, flow_delay, .fallback = "30s", .low = SECOND_MS, .high = HOUR_MS),
    {0},
};

static const struct retained_field retained[] = {
    RETAINED_TOTAL(struct twin_pumps, twin[0].hours, "hours_a", RETAINED_AS_NUMBER),
    RETAINED_TOTAL(struct twin_pumps, twin[1].hours, "hours_b", RETAINED_AS_NUMBER),
    RETAINED_FLAG(struct twin_pumps, twin[0].gave_no_flow, "no_flow_a"),
    RETAINED_FLAG(struct twin_pumps, twin[1].gave_no_flow, "no_flow_b"),
    RETAINED_FLAG(struct twin_pumps, second_leads, "second_leads"),
    RETAINED_COUNT(struct twin_pumps, duty_ms, "duty"),
    RETAINED_COUNT(struct twin_pumps, standstill_ms, "standstill"),
    {0},
};

static const struct alarm_kind alarms[] = {
    {POINT_PUMP_A_FAULT, offsetof(struct twin_pumps, twin[0].fault), .text = "the first pump has failed"},
    {POINT_PUMP_B_FAULT, offsetof(struct twin_pumps, twin[1].fault), .text = "the second pump has failed"},
    {POINT_PUMPS_FAILED, offsetof(struct twin_pumps, failed), .text = "both pumps have failed"},
    {0},
};

static void read_pumps(struct loop *loop, struct reader *reader, bool sound)
{
    const struct twin_pumps_settings *settings = loop->settings;
    loop->result = loop->pump = loop->recorded[0] = loop_point(loop, POINT_PUMPS);
    if (reader->dictionary->info[loop->result].alias)
        loop->name = reader->dictionary->info[loop->result].alias;
    loop->recorded[1] = loop_point(loop, POINT_PUMP_A_HOURS);
    loop->recorded[2] = loop_point(loop, POINT_PUMP_B_HOURS);
    if (sound && !settings->pumps[1])
        settings_error(reader, loop->section, "pumps", "expected two relays, such as o1 o2");
    if (sound && settings->faults[0] && (!settings->faults[1] || settings->faults[0] == settings->faults[1]))
        settings_error(reader, loop->section, "faults", "expected one input for each pump, such as i1 i2");
}

static void check_caller(struct loop *loop, struct reader *reader)
{
    const struct twin_pumps_settings *settings = loop->settings;
    if (!reader->dictionary->info[loop->result].owner && !settings->run)
        problem_warning(reader->problems, loop->section->line,
                        "[%s] never runs: no loop names it as its pump, and it has no key \"run\"",
                        loop->section->title);
}

/* A bad contact or flow switch condemns no pump. */
static bool is_faulty(struct twin *twin, const struct twin_pumps_settings *settings, int which, const struct scan *scan)
{
    const struct image *image = scan->image;
    const bool contact = is_on(image_value_or(image, settings->faults[which], 0));
    const bool running = scan->outputs_live && image_is_confirmed_on(image, settings->pumps[which]);
    const bool flowing = is_on(image_value_or(image, settings->flow_switch, 1));
    twin->contact_ms = contact ? twin->contact_ms + scan->step_ms : 0;
    twin->no_flow_ms = running && !flowing ? twin->no_flow_ms + scan->step_ms : 0;
    if (twin->gave_no_flow && (twin->fault.acknowledged || !settings->flow_switch || (running && flowing))) {
        twin->gave_no_flow = false;
        twin->no_flow_ms = 0;
    }
    if (twin->no_flow_ms > settings->flow_delay_ms)
        twin->gave_no_flow = true;
    if (contact && (twin->fault.cause || twin->contact_ms > settings->fault_delay_ms))
        return true;
    return twin->gave_no_flow || image->delivery[settings->pumps[which]].lost;
}

static bool is_out_of_use(const struct twin *twin, const struct image *image, point_id relay)
{
    return twin->fault.cause || (image_by_hand(image, relay) && !is_on(image->hand[relay].value));
}

/* One pump is faulty, and the other cannot stand in. */
static bool has_failed(const struct twin_pumps *pair, const struct twin_pumps_settings *settings,
                       const struct image *image)
{
    for (int i = 0; i < TWINS; i++)
        if (pair->twin[i].fault.cause && is_out_of_use(&pair->twin[!i], image, settings->pumps[!i]))
            return true;
    return false;
}

/* A pair that runs only for its weekly exercise would take centuries to reach its changeover, and the spare would
 * seize. */
static bool starts_after_long_standstill(struct twin_pumps *pair, bool called, int step_ms)
{
    const bool was_long = pair->standstill_ms >= DAY_MS;
    if (called)
        pair->standstill_ms = 0;
    else if (!was_long)
        pair->standstill_ms += step_ms;
    return called && was_long;
}

static void choose_lead(const struct loop *loop, struct twin_pumps *pair, const struct scan *scan)
{
    const struct twin_pumps_settings *settings = loop->settings;
    const int lead = pair->second_leads, spare = !lead;
    const bool lead_failed = is_out_of_use(&pair->twin[lead], scan->image, settings->pumps[lead]);
    const bool spare_failed = is_out_of_use(&pair->twin[spare], scan->image, settings->pumps[spare]);
    const bool rested = starts_after_long_standstill(pair, is_on(scan->image->value[loop->result]), scan->step_ms);
    const bool due = settings->changeover_ms && (rested || pair->duty_ms >= settings->changeover_ms);
    if (spare_failed)
        return;
    if (!lead_failed && !due)
        return;
    pair->second_leads = !pair->second_leads;
    pair->duty_ms = 0;
    pair->overlap_left_ms = lead_failed || rested ? 0 : settings->overlap_ms;
    event_log(scan->events, EVENT_LOOP, loop->result, "", "%s: %s takes over", loop->section->title,
              dictionary_title(scan->dictionary, settings->pumps[pair->second_leads]).text);
}

static bool should_run(const struct twin_pumps *pair, int which, const struct image *image, point_id call)
{
    if (!is_on(image->value[call]))
        return false;
    if (pair->failed.cause)
        return true; /* either may still work, and each has its own motor protection */
    return which == pair->second_leads || pair->overlap_left_ms > 0;
}

static void follow_call(const struct loop *loop, const struct scan *scan)
{
    const struct twin_pumps_settings *settings = loop->settings;
    double *value = scan->image->value;
    if (!scan->dictionary->info[loop->result].owner)
        pump_drive(scan->image, loop->result, false);
    if (is_on(value[loop_point(loop, POINT_PUMPS_LOCKED)]))
        return;
    if (settings->run && !scan_is_awaited(scan, settings->run) && value[settings->run] != 0)
        value[loop->result] = 1; /* also when it is bad */
}

static bool is_any_running(const struct twin_pumps *pair, const struct twin_pumps_settings *settings,
                           const struct scan *scan)
{
    for (int i = 0; i < TWINS; i++)
        if (!pair->twin[i].fault.cause && image_is_confirmed_on(scan->image, settings->pumps[i]))
            return scan->outputs_live;
    return false;
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct twin_pumps_settings *settings = loop->settings;
    struct twin_pumps *pair = state;
    struct image *image = scan->image;
    follow_call(loop, scan);
    for (int i = 0; i < TWINS; i++) {
        struct twin *twin = &pair->twin[i];
        if (scan->outputs_live && image_is_confirmed_on(image, settings->pumps[i])) {
            twin->hours += scan->step_s / 3600;
            pair->duty_ms += i == pair->second_leads ? scan->step_ms : 0;
        }
        image->value[loop_point(loop, hours_points[i])] = twin->hours;
        loop_alarm_follow(&loop->alarms[i], &twin->fault, is_faulty(twin, settings, i, scan), scan);
    }
    loop_alarm_follow(&loop->alarms[TWINS], &pair->failed, has_failed(pair, settings, image), scan);
    if (pair->overlap_left_ms > 0)
        pair->overlap_left_ms -= scan->step_ms;
    choose_lead(loop, pair, scan);
    for (int i = 0; i < TWINS; i++) {
        if (is_on(image->value[loop_point(loop, POINT_PUMPS_LOCKED)]))
            pump_lock_out(image, settings->pumps[i]);
        else
            pump_drive(image, settings->pumps[i], should_run(pair, i, image, loop->result));
    }
    image->value[loop_point(loop, POINT_PUMPS_RUNNING)] = is_any_running(pair, settings, scan);
}

static void explain_fault(const struct twin_pumps_settings *settings, const struct twin *twin, int which,
                          struct branch at)
{
    if (at.explanation->image->delivery[settings->pumps[which]].lost)
        explain(at, true, "its device does not confirm it");
    if (twin->gave_no_flow)
        explain(at, true, "it gave no flow; waiting to be acknowledged");
    if (settings->faults[which])
        explain_point(at, true, "fault", settings->faults[which]);
}

static void explain_choice(const struct loop *loop, const struct twin_pumps *pair, struct branch at)
{
    const struct twin_pumps_settings *settings = loop->settings;
    const struct branch under =
        explain(at, true, "in [%s], %s has the duty and has run for %s", loop->section->title,
                point_name(settings->pumps[pair->second_leads]).text, duration_text(pair->duty_ms).text);
    explain_point(under, true, "run", loop->result);
    for (int i = 0; i < TWINS; i++)
        if (pair->twin[i].fault.cause)
            explain_point(under, true, "", loop->alarms[i].point);
}

static bool explain_pumps(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct twin_pumps_settings *settings = loop->settings;
    const struct twin_pumps *pair = state;
    if (point == loop->result && settings->run)
        explain_point(at, true, "run", settings->run);
    if (point == loop->result)
        return !at.explanation->dictionary->info[point].owner; /* which gives the reasons */
    for (int i = 0; i < TWINS; i++) {
        if (point == settings->pumps[i])
            explain_choice(loop, pair, explain(at, decides, "it is one of twin pumps"));
        else if (point == loop->alarms[i].point)
            explain_fault(settings, &pair->twin[i], i, at);
        else if (point == loop_point(loop, hours_points[i]))
            explain_point(at, true, "running time of", settings->pumps[i]);
        else
            continue;
        return true;
    }
    if (!loop_has_point(loop, point))
        return false;
    explain_choice(loop, pair, at);
    return true;
}

static const char *state_name(const struct loop *loop, const struct twin_pumps *pair, const struct image *image)
{
    if (is_on(image->value[loop_point(loop, POINT_PUMPS_LOCKED)]))
        return "interlocked";
    if (pair->failed.cause)
        return "both failed";
    if (!is_on(image->value[loop->result]))
        return "off";
    return pair->second_leads ? "second pump" : "first pump";
}

static struct loop_view view(const struct loop *loop, const void *state, const struct image *image)
{
    return (struct loop_view){state_name(loop, state, image), BAD, BAD};
}

const struct loop_kind twin_pumps_kind = {
    .section = "pumps",
    .symbol = "twin_pumps",
    .count = TWIN_PUMPS,
    .listing_order = 80,
    .abbreviation = "PUMP",
    .title = TRANSLATABLE("Twin pumps"),
    .settings = keys,
    .settings_size = sizeof(struct twin_pumps_settings),
    .state_size = sizeof(struct twin_pumps),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_pumps,
    .connect = check_caller,
    .step = step,
    .explain = explain_pumps,
    .view = view,
};
