#include "ui/diagnosis/day.h"

#include "loops/hot_water/hot_water.h"
#include "ui/history/energy.h"
#include "ui/history/meter.h"

#include <stdlib.h>
#include <string.h>

static void clear(struct slot *slots)
{
    for (struct slot *slot = slots; slot < slots + DAY_SLOTS; slot++) {
        *slot = (struct slot){.flow_high = BAD};
        for (int signal = 0; signal < SIGNALS; signal++)
            slot->value[signal] = BAD;
    }
}

struct day *day_create(sqlite3 *db, const struct plant *plant, const struct loop *loop)
{
    struct day *day = allocate(1, sizeof *day);
    day->db = db;
    day->plant = plant;
    day->loop = loop;
    day->heating = heating_settings_of(loop);
    day->slot = day->two_days + DAY_SLOTS;
    day->lagged_outdoor = BAD;
    day->valve_estimate = 50;
    signals_choose(loop, day->point);
    clear(day->slot);
    return day;
}

void day_free(struct day *day)
{
    for (int signal = 0; signal < SIGNALS; signal++)
        trace_free(&day->trace[signal]);
    history_rows_free(day->own_rows);
    free(day);
}

static bool is_read_ahead(const struct day *day, point_id point)
{
    return history_rows_have(day->ahead, point, day->first_s - LONGEST_STEP_S, day->end_s);
}

/* The tables are in the order of time, so one pass for all signals costs little more than one for each. */
static void read_own_rows(struct day *day)
{
    point_id points[SIGNALS];
    size_t count = 0;
    for (enum signal signal = 0; signal < SIGNALS; signal++) {
        const point_id point = day->point[signal];
        bool skipped = !point || point_has(point, TRAIT_BINARY) || is_read_ahead(day, point);
        for (size_t i = 0; i < count; i++)
            skipped |= points[i] == point;
        if (!skipped)
            points[count++] = point;
    }
    history_rows_free(day->own_rows);
    day->own_rows = history_rows_read(day->db, points, count, day->first_s - LONGEST_STEP_S, day->end_s);
}

static bool load(const struct day *day, point_id point, struct trace *trace, struct error *error)
{
    trace_free(trace);
    if (!point || !history_has_point(day->db, point))
        return true;
    /* A relay keeps its state here. The sensors tell when nothing was recorded. */
    struct stretch always = {day->first_s, day->end_s, 0, 0, 0};
    struct trace uptime = {.items = &always, .count = 1};
    const struct history_rows *rows = is_read_ahead(day, point) ? day->ahead : day->own_rows;
    if (!trace_load_with(trace, day->db, rows, point, day->first_s - LONGEST_STEP_S, day->end_s, &uptime, error))
        return false;
    int64_t step_s = 0;
    for (size_t i = 0; i < trace->count; i++) {
        struct stretch *item = &trace->items[i];
        const bool last = i + 1 == trace->count;
        const int64_t next_s = last ? day->end_s : item[1].from_s;
        if (trace->binary || next_s - item->from_s <= (last ? step_s : LONGEST_STEP_S))
            item->until_s = next_s;
        step_s = 2 * (item->until_s - item->from_s);
    }
    return true;
}

/* Loggers write 0 for a pipe or a meter that they cannot read. */
static void drop_zeros(struct trace *trace)
{
    for (size_t i = 0; i < trace->count; i++)
        if (trace->items[i].value == 0)
            trace->items[i].value = trace->items[i].low = trace->items[i].high = BAD;
}

static bool is_asked_for(const struct day *day, int slot)
{
    return day_time(day, slot) >= day->first_s && day_time(day, slot) < day->end_s;
}

static void fill(struct day *day, enum signal signal)
{
    for (int i = 0; i < DAY_SLOTS && day->trace[signal].count; i++) {
        if (!is_asked_for(day, i))
            continue;
        int64_t known_s;
        const struct stretch summary =
            trace_summary(&day->trace[signal], day_time(day, i), day_time(day, i + 1), &known_s);
        day->slot[i].value[signal] = summary.value;
        if (signal == SIGNAL_FLOW)
            day->slot[i].flow_high = summary.high;
    }
}

/* The position of a three-point valve, from how long each relay was on. It serves as the valve's trace. */
static bool follow_relays(struct day *day, struct error *error)
{
    const struct servo_settings *servo = day->loop->servo;
    struct trace opening = {0}, closing = {0}, *valve = &day->trace[SIGNAL_VALVE];
    const bool read = load(day, servo->valve[0], &opening, error) && load(day, servo->valve[1], &closing, error);
    const double minute_percent = 100.0 * MINUTE_MS / (double)servo->motor.travel_ms;
    for (int64_t at_s = day->first_s; at_s < day->end_s && opening.count && closing.count; at_s += 60) {
        const double drive = trace_mean(&opening, at_s, at_s + 60) - trace_mean(&closing, at_s, at_s + 60);
        if (is_bad(drive))
            continue;
        const double position = day->valve_estimate = clamp(day->valve_estimate + drive * minute_percent, 0, 100);
        *APPEND(valve->items, valve->count) = (struct stretch){at_s, at_s + 60, position, position, position};
        day->slot[(at_s - day->from_s) / SLOT_S].valve_inferred = true;
    }
    trace_free(&opening);
    trace_free(&closing);
    return read;
}

static bool load_signal(struct day *day, enum signal signal, struct error *error)
{
    struct trace *trace = &day->trace[signal];
    if (!load(day, day->point[signal], trace, error))
        return false;
    if (!trace->count && !load(day, signals_second_choice(day->loop, signal), trace, error))
        return false;
    if (signal == SIGNAL_FLOW || signal == SIGNAL_RETURN || signal == SIGNAL_SUPPLY || signal_is_room_sensor(signal))
        drop_zeros(trace);
    if (signal == SIGNAL_VALVE && !trace->count && day->loop->servo && servo_is_three_point(day->loop->servo))
        return follow_relays(day, error);
    return true;
}

static void combine_rooms(const struct day *day, struct slot *slot)
{
    double readings[ROOM_SENSORS];
    memcpy(readings, &slot->value[SIGNAL_ROOM_SENSOR], sizeof readings);
    slot->value[SIGNAL_ROOM] = room_combine(day->heating->room.sensors.room_method, readings, ROOM_SENSORS);
}

static void infer_wanted(struct day *day, struct slot *slot)
{
    const struct heating_settings *heating = day->heating;
    const double outdoor = slot->value[SIGNAL_OUTDOOR];
    if (is_bad(slot->value[SIGNAL_ROOM_WANTED]))
        slot->value[SIGNAL_ROOM_WANTED] = heating->setpoint;
    if (is_bad(day->lagged_outdoor))
        day->lagged_outdoor = outdoor;
    if (is_bad(outdoor))
        return;
    day->lagged_outdoor = lag_toward(day->lagged_outdoor, outdoor, SLOT_S * SECOND_MS, (double)heating->outdoor_lag_ms);
    if (!is_bad(slot->value[SIGNAL_WANTED]) || day->loop->supply.first_consumer)
        return;
    const double room = slot->value[SIGNAL_ROOM_WANTED];
    const double lift = curve_lift(&heating->curve, curve_load(&heating->curve, room, day->lagged_outdoor, 0));
    slot->value[SIGNAL_WANTED] = clamp(room + lift, heating->min, heating->max);
    slot->wanted_inferred = true;
}

static double risen(const struct trace *trace, int64_t from_s, int64_t to_s)
{
    double sum = BAD, before = BAD;
    for (size_t i = 0; i < trace->count && trace->items[i].from_s < to_s; i++) {
        const struct stretch *item = &trace->items[i];
        if (is_bad(item->high))
            continue;
        if (item->from_s >= from_s)
            sum = fmax(sum, 0) + fmax(item->high - before, 0);
        before = item->high;
    }
    return sum;
}

static bool read_mean_kw(const struct day *day, point_id meter, double unit_kwh, double *kw, struct error *error)
{
    struct trace total = {0};
    const bool read = load(day, meter, &total, error);
    drop_zeros(&total); /* within one day, a glitch may not be seen to end */
    meter_drop_glitches(&total);
    *kw = risen(&total, day->first_s, day->end_s) * unit_kwh * HOUR_S / (double)(day->end_s - day->first_s);
    trace_free(&total);
    return read;
}

/* The day's mean by the station's meters, less hot water. NaN unless they tell the heat of this zone alone. */
static bool read_metered_kw(const struct day *day, double *kw, struct error *error)
{
    const struct station_settings *station = &day->plant->station;
    double water_kw = 0;
    *kw = BAD;
    if (signals_zones(day->plant) != 1)
        return true;
    if ((station->hot_water_meter || loops_first_of(&day->plant->loops, &hot_water_kind)) &&
        !read_mean_kw(day, station->hot_water_meter, station->hot_water_unit_kwh, &water_kw, error))
        return false;
    const bool read = read_mean_kw(day, station->heat_meter, station->heat_unit_kwh, kw, error);
    *kw -= water_kw;
    return read;
}

/* In kW: by the loop's power sensor, or else by the station's meters, or else by the radiator law. */
static bool infer_power(struct day *day, struct error *error)
{
    const struct heating_settings *heating = day->heating;
    const bool sensed = day->trace[SIGNAL_POWER].count;
    const double unit_kw = sensed ? kilowatts_per(day->plant->dictionary.info[day->point[SIGNAL_POWER]].unit) : BAD;
    double metered_kw = BAD;
    if (is_bad(unit_kw) && !read_metered_kw(day, &metered_kw, error))
        return false;
    for (struct slot *slot = day->slot; slot < day->slot + DAY_SLOTS; slot++) {
        const double lift = fmax(0, slot->value[SIGNAL_FLOW] - day_room(day, slot));
        if (!is_bad(unit_kw))
            slot->value[SIGNAL_POWER] *= unit_kw;
        else if (!is_bad(metered_kw) || !(heating->sun.rated_power > 0))
            slot->value[SIGNAL_POWER] = metered_kw;
        else
            slot->value[SIGNAL_POWER] =
                heating->sun.rated_power / 1000 *
                pow(lift / (heating->curve.design_flow - heating->curve.room), heating->curve.exponent);
    }
    return true;
}

bool day_load(struct day *day, int64_t from_s, int64_t first_s, int64_t end_s, struct error *error)
{
    memcpy(day->two_days, day->slot, DAY_SLOTS * sizeof *day->slot);
    clear(day->slot);
    day->from_s = from_s;
    day->first_s = first_s > from_s ? first_s : from_s;
    day->end_s = end_s < from_s + DAY_S ? end_s : from_s + DAY_S;
    read_own_rows(day);
    for (enum signal signal = 0; signal < SIGNALS; signal++) {
        if (!load_signal(day, signal, error))
            return false;
        fill(day, signal);
    }
    for (struct slot *slot = day->slot; slot < day->slot + DAY_SLOTS; slot++) {
        if (day->heating) {
            combine_rooms(day, slot);
            infer_wanted(day, slot);
        } else if (is_bad(slot->value[SIGNAL_WANTED]) && day->loop->setpoint) {
            slot->value[SIGNAL_WANTED] = day->plant->dictionary.info[day->loop->setpoint].initial;
            slot->wanted_inferred = true;
        }
    }
    return !day->heating || infer_power(day, error);
}

struct spread day_spread(const struct day *day, enum signal signal, int first, int end)
{
    struct spread spread = {0, BAD, BAD, 0};
    for (int i = first; i < end; i++) {
        const double value = day->slot[i].value[signal];
        if (is_bad(value))
            continue;
        spread.mean += value;
        spread.low = spread.low < value ? spread.low : value;
        spread.high = spread.high > value ? spread.high : value;
        spread.known++;
    }
    spread.mean = spread.known ? spread.mean / spread.known : BAD;
    return spread;
}

double day_room(const struct day *day, const struct slot *slot)
{
    if (!is_bad(slot->value[SIGNAL_ROOM]))
        return slot->value[SIGNAL_ROOM];
    return day->heating ? slot->value[SIGNAL_ROOM_WANTED] : BAD;
}

double day_counted(const struct day *day, enum signal signal, int64_t from_s, int64_t to_s)
{
    return risen(&day->trace[signal], from_s, to_s);
}

bool slots_all(const struct slot *last, int count, bool (*holds)(const struct slot *slot))
{
    for (int i = 0; i < count; i++)
        if (!holds(last - i))
            return false;
    return true;
}
