/* The cascade as a kind of loop: its keys, points, modes and reasons. */
#include "core/process/sensor.h"
#include "core/text.h"
#include "loops/boiler/boiler.h"
#include "loops/cascade/members.h"
#include "loops/cascade/staging.h"

#include <string.h>

#define OWN struct cascade_settings
#define NEW TRAIT_YIELDS_NAME
#define CALL(letter, place)                                                                                            \
    {                                                                                                                  \
        "CASCADE_CALL_" letter, POINT_CASCADE_CALL + (place)*CASCADES, CASCADES, NEW, "flow asked of a member",        \
            .unit = "°C"                                                                                              \
    }

/* A header sensor that is bad for less than this starts no member. */
enum { HEADER_GAP_MS = 30 * SECOND_MS };

static const struct family points[] = {
    {"CASCADE_ON", POINT_CASCADE_ON, CASCADES, NEW | TRAITS_OF_SWITCH, "cascade on", NULL, 0, 1, 1, "cascade", "on"},
    {"CASCADE_AIM", POINT_CASCADE_AIM, CASCADES, NEW, "wanted header temperature", .unit = "°C"},
    {"CASCADE_STAGES", POINT_CASCADE_STAGES, CASCADES, NEW, .meaning = "members called"},
    {"CASCADE_POWER", POINT_CASCADE_POWER, CASCADES, NEW, "power asked of the members", .unit = "%"},
    {"CASCADE_STOP", POINT_CASCADE_STOP, CASCADES, NEW, .meaning = "1 too hot, 2 interlocked"},
    {"CASCADE_NO_SOURCE", POINT_CASCADE_NO_SOURCE, CASCADES, NEW | TRAIT_BINARY, .meaning = "no member is ready"},
    CALL("A", 0),
    CALL("B", 1),
    CALL("C", 2),
    CALL("D", 3),
    CALL("E", 4),
    CALL("F", 5),
    {0},
};

static int place_of(const struct loop_members *members, const char *title)
{
    for (int place = 0; place < members->count; place++)
        if (text_is(members->title[place], title))
            return place;
    return -1;
}

static bool parse_members(const char *text, void *field, struct error *error)
{
    struct loop_members *members = field;
    char words[DOCUMENT_LINE_LIMIT + 1], *rest = words;
    text_copy(words, sizeof words, text);
    members->count = 0;
    for (const char *word = text_word(&rest); word; word = text_word(&rest)) {
        if (members->count == CASCADE_MEMBERS)
            return FAIL(error, "a cascade has at most %d sources", CASCADE_MEMBERS);
        if (strlen(word) >= sizeof members->title[0])
            return FAIL(error, "there is no section [%s]", word);
        if (place_of(members, word) >= 0)
            return FAIL(error, "%s is named twice", word);
        text_copy(members->title[members->count++], sizeof members->title[0], word);
    }
    return members->count > 0 || FAIL(error, "expected sections, such as boiler1 boiler2");
}

/* The kinds of member that the keypad offers. */
static const char *const member_kinds[] = {"boiler", "heatpump", NULL};

static const struct setting keys[] = {
    TEXT(OWN, name, .fallback = ""),
    FLAG(OWN, on, .fallback = "yes"),
    SETTING("sources", SETTING_CUSTOM, OWN, members, .parse = parse_members, .choices = member_kinds, .required = true),
    SETTING("backup", SETTING_CUSTOM, OWN, backups, .parse = parse_members, .choices = member_kinds),
    POINT(OWN, sensor, .use = USE_READ_NUMBER, .required = true),
    POINT(OWN, interlock, .use = USE_READ),
    NUMBER(OWN, margin, .fallback = "4", .high = 30, .unit = "K"),
    NUMBER(OWN, min, .fallback = "20", .low = 5, .high = 130, .unit = "°C"),
    NUMBER(OWN, max, .fallback = "90", .low = 25, .high = 130, .unit = "°C"),
    NUMBER(OWN, hysteresis, .fallback = "8", .low = 1, .high = 30, .unit = "K"),
    NUMBER(OWN, band, .fallback = "30", .low = 1, .high = 200, .unit = "K"),
    DURATION(OWN, integral_time, .fallback = "20m", .low = 10 * SECOND_MS, .high = DAY_MS),
    NUMBER(OWN, stage_up, .fallback = "90", .low = 20, .high = 100, .unit = "%"),
    NUMBER(OWN, stage_down, .fallback = "60", .low = 5, .high = 95, .unit = "%"),
    DURATION(OWN, stage_up_delay, .fallback = "10m", .low = 10 * SECOND_MS, .high = DAY_MS),
    DURATION(OWN, stage_down_delay, .fallback = "15m", .low = 10 * SECOND_MS, .high = DAY_MS),
    DURATION(OWN, backup_delay, .fallback = "30m", .low = 10 * SECOND_MS, .high = DAY_MS),
    DURATION(OWN, rotation, .fallback = "24h", .low = HOUR_MS, .high = 365.0 * DAY_MS, .may_be_off = true),
    {0},
};

static const struct retained_field retained[] = {
    RETAINED_FLAG(struct cascade, called[0], "called_a"),
    RETAINED_FLAG(struct cascade, called[1], "called_b"),
    RETAINED_FLAG(struct cascade, called[2], "called_c"),
    RETAINED_FLAG(struct cascade, called[3], "called_d"),
    RETAINED_FLAG(struct cascade, called[4], "called_e"),
    RETAINED_FLAG(struct cascade, called[5], "called_f"),
    RETAINED_NUMBER(struct cascade, integral_kw, "integral", 0, 1e6),
    RETAINED_COUNT(struct cascade, short_ms, "short"),
    RETAINED_COUNT(struct cascade, spare_ms, "spare"),
    {0},
};

static const struct alarm_kind alarms[] = {
    {POINT_CASCADE_NO_SOURCE, offsetof(struct cascade, no_source), .text = "heat is needed, and no source is ready"},
    {0},
};

static void check(const struct loop *loop, struct reader *reader)
{
    struct cascade_settings *settings = loop->settings;
    for (int i = 0; i < settings->backups.count; i++) {
        const int place = place_of(&settings->members, settings->backups.title[i]);
        if (place < 0)
            settings_error(reader, loop->section, "backup", "%s is not among sources", settings->backups.title[i]);
        else
            settings->is_backup[place] = true;
    }
    if (settings->stage_down >= settings->stage_up)
        settings_error(reader, loop->section, "stage_down", "it must be below stage_up, %g", settings->stage_up);
    if (settings->min + settings->hysteresis > settings->max)
        settings_error(reader, loop->section, "min", "it must be at least hysteresis below max, %g", settings->max);
}

static void read_cascade(struct loop *loop, struct reader *reader, bool sound)
{
    struct cascade_settings *settings = loop->settings;
    if (sound)
        check(loop, reader);
    sensor_give_role(reader, settings->sensor, ROLE_WATER);
    loop->name = settings->name;
    loop->sensor = settings->sensor;
    loop->result = loop->recorded[0] = loop_point(loop, POINT_CASCADE_STAGES);
    loop->target = loop_point(loop, POINT_CASCADE_AIM);
    loop->on = loop_point(loop, POINT_CASCADE_ON);
    reader->dictionary->info[loop->on].initial = settings->on;
    loop->members = &settings->members;
    loop->members->called_power = loop_point(loop, POINT_CASCADE_POWER);
    loop->members->called_stop = loop_point(loop, POINT_CASCADE_STOP);
    for (int place = 0; place < CASCADE_MEMBERS; place++)
        loop->members->called_flow[place] = loop_point(loop, POINT_CASCADE_CALL + place * CASCADES);
    demand_offer(loop, settings->sensor);
}

static void connect_cascade(struct loop *loop, struct reader *reader)
{
    if (loop->supply.cascade)
        settings_error(reader, loop->supply.cascade->section, "sources", "a cascade cannot be a member of another");
}

/* A bypass pump alone cannot keep a return warmer than the header. */
static void advise_on_return(const struct loop *loop, const struct loop *member, struct problems *problems)
{
    const struct cascade_settings *settings = loop->settings;
    const struct boiler_settings *boiler = member ? boiler_settings_of(member) : NULL;
    if (boiler && !boiler->return_valve && settings->min < boiler->return_min)
        problem_warning(problems, section_line(member->section, "return_min"),
                        "[%s] may hold its header under this; raise its min", loop->section->title);
}

static void advise(const struct loop *loop, const struct document *document, const struct dictionary *dictionary,
                   struct problems *problems)
{
    (void)document;
    (void)dictionary;
    for (int place = 0; place < loop->members->count; place++)
        advise_on_return(loop, loop->members->loop[place], problems);
    if (!demand_is_served_by(loop))
        problem_warning(problems, loop->section->line, "no loop names [%s] as its source, so it never runs",
                        loop->section->title);
}

/* Keeps each call with its member, wherever the file now lists it. */
static void follow_members(const struct loop *loop, void *state)
{
    struct cascade *cascade = state;
    const struct cascade before = *cascade;
    for (int place = 0; place < CASCADE_MEMBERS; place++) {
        const bool present = place < loop->members->count;
        cascade->member[place] = (struct cascade_member){.id = present ? loop->members->loop[place]->id : -1};
        cascade->called[place] = present && before.mode == CASCADE_STARTING && before.called[place];
        for (int old = 0; present && old < CASCADE_MEMBERS; old++) {
            if (before.mode == CASCADE_STARTING || before.member[old].id != cascade->member[place].id)
                continue;
            cascade->called[place] = before.called[old];
            cascade->member[place] = before.member[old];
        }
    }
}

static enum cascade_mode choose_mode(const struct loop *loop, const struct cascade *cascade, const struct scan *scan,
                                     double header)
{
    const struct cascade_settings *settings = loop->settings;
    if (interlocks_are_tripped(scan, settings->interlock, cascade->mode <= CASCADE_INTERLOCKED))
        return CASCADE_INTERLOCKED;
    if (!is_on(scan->image->value[loop->on]))
        return CASCADE_SWITCHED_OFF;
    if (header >= settings->max - (cascade->mode == CASCADE_TOO_HOT ? settings->hysteresis / 2 : 0))
        return CASCADE_TOO_HOT;
    if (cascade->aim <= 0)
        return CASCADE_NO_DEMAND;
    const bool brief = cascade->mode == CASCADE_CONTROL && cascade->header_bad_ms < HEADER_GAP_MS;
    if (is_bad(header) && !brief && !scan_is_awaited(scan, settings->sensor))
        return CASCADE_SENSOR_LOST;
    return CASCADE_CONTROL;
}

static void watch_members(const struct loop *loop, struct cascade *cascade, const struct scan *scan)
{
    bool none_ready = cascade->mode >= CASCADE_SENSOR_LOST;
    for (int place = 0; place < loop->members->count; place++)
        if (member_is_ready(loop, scan->image, place))
            none_ready = false;
    cascade->none_ready_ms = none_ready ? cascade->none_ready_ms + scan->step_ms : 0;
    const bool lasting = none_ready && (cascade->no_source.cause || cascade->none_ready_ms >= MINUTE_MS);
    loop_alarm_follow(&loop->alarms[0], &cascade->no_source, lasting, scan);
}

static void publish(const struct loop *loop, const struct cascade *cascade, struct image *image)
{
    const struct loop_members *members = loop->members;
    image->value[loop->target] = cascade->aim;
    image->value[loop->result] = cascade_called_count(cascade);
    image->value[members->called_power] = cascade->power;
    image->value[members->called_stop] = cascade->mode == CASCADE_TOO_HOT ? CALLED_STOP_TOO_HOT : 0;
    if (cascade->mode == CASCADE_INTERLOCKED)
        image->value[members->called_stop] = CALLED_STOP_INTERLOCK;
    for (int place = 0; place < CASCADE_MEMBERS; place++)
        image->value[members->called_flow[place]] = cascade->called[place] ? cascade->aim : 0;
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct cascade_settings *settings = loop->settings;
    struct cascade *cascade = state;
    const enum cascade_mode before = cascade->mode;
    const double header = sensor_read(scan, settings->sensor);
    const double asked = demand_highest(loop, scan->image, settings->margin);
    if (before == CASCADE_STARTING)
        follow_members(loop, cascade);
    cascade->aim = asked > 0 ? clamp(asked, settings->min, settings->max - settings->hysteresis / 2) : 0;
    cascade->header_bad_ms = is_bad(header) ? cascade->header_bad_ms + scan->step_ms : 0;
    members_follow(loop, cascade, scan, header);
    cascade->mode = choose_mode(loop, cascade, scan, header);
    if (before != CASCADE_CONTROL || is_bad(cascade->smoothed))
        cascade->smoothed = header;
    /* Members are scanned after their cascade, so at first none has said that it is ready. */
    const bool members_known = before != CASCADE_STARTING;
    if (cascade->mode < CASCADE_SENSOR_LOST)
        staging_stop(cascade);
    else if (members_known && cascade->mode == CASCADE_SENSOR_LOST)
        staging_call_all(loop, cascade, scan->image);
    else if (members_known && !is_bad(header))
        staging_step(loop, cascade, scan, header);
    if (members_known)
        watch_members(loop, cascade, scan);
    publish(loop, cascade, scan->image);
}

static const struct {
    const char *name, *reason;
} modes[] = {
    [CASCADE_STARTING] = {"starting", "has not been scanned yet"},
    [CASCADE_INTERLOCKED] = {"interlocked", "is stopped by its interlock"},
    [CASCADE_SWITCHED_OFF] = {"off", "is switched off"},
    [CASCADE_TOO_HOT] = {"too hot", "is stopped, since the header has reached max"},
    [CASCADE_NO_DEMAND] = {"no demand", "rests, since no heat is asked of it"},
    [CASCADE_SENSOR_LOST] = {"sensor lost", "has no header temperature, so each member holds its own"},
    [CASCADE_CONTROL] = {"control", "holds the header"},
};

static void explain_members(const struct loop *loop, const struct cascade *cascade, point_id point, struct branch at)
{
    const struct cascade_settings *settings = loop->settings;
    for (int place = 0; place < loop->members->count; place++) {
        const char *standing = cascade->called[place] ? "is called" : "waits its turn";
        if (!member_is_ready(loop, at.explanation->image, place))
            standing = "is not ready";
        explain(at, point == loop->members->called_flow[place], "member [%s] %s%s", loop->members->title[place],
                standing, settings->is_backup[place] ? "; it is a backup" : "");
    }
}

static bool explain_cascade(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct cascade_settings *settings = loop->settings;
    const struct cascade *cascade = state;
    if (!point_in(point, POINT_CASCADE_AIM, POINT_CASCADE_CALL + CASCADE_MEMBERS * CASCADES - POINT_CASCADE_AIM) ||
        (point - POINT_CASCADE_AIM) % CASCADES != loop->index)
        return false;
    if (point == loop->target) {
        demand_explain(loop, explain(at, decides, "the highest demand and %g K, within min and max", settings->margin));
        return true;
    }
    const struct branch under = explain(at, decides, "[%s] %s", loop->section->title, modes[cascade->mode].reason);
    if (cascade->mode == CASCADE_INTERLOCKED) {
        interlocks_explain(settings->interlock, under);
    } else if (cascade->mode == CASCADE_SWITCHED_OFF) {
        explain_point(under, true, "switch", loop->on);
    } else {
        sensor_explain(under, cascade->mode != CASCADE_NO_DEMAND, "header", settings->sensor);
        explain_point(under, cascade->mode != CASCADE_TOO_HOT, "aim", loop->target);
        explain_members(loop, cascade, point, under);
    }
    return true;
}

static struct loop_view view(const struct loop *loop, const void *state, const struct image *image)
{
    const struct cascade *cascade = state;
    return (struct loop_view){modes[cascade->mode].name, cascade->aim, image->value[loop->sensor]};
}

const struct loop_kind cascade_kind = {
    .section = "cascade",
    .symbol = "header",
    .count = CASCADES,
    .listing_order = 50,
    .abbreviation = "KAS",
    .title = TRANSLATABLE("Cascades"),
    .settings = keys,
    .settings_size = sizeof(struct cascade_settings),
    .state_size = sizeof(struct cascade),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_cascade,
    .connect = connect_cascade,
    .advise = advise,
    .step = step,
    .carry_over = follow_members,
    .explain = explain_cascade,
    .view = view,
};
