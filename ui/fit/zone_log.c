#include "ui/fit/zone_log.h"

#include "sim/model/zone.h"
#include "sim/weather/weather.h"
#include "solar/position.h"
#include "ui/fit/room_faults.h"
#include "ui/history/energy.h"

#include <stdlib.h>

enum { BRIDGED_HOURS = 6, READING_S = 600 };
static const struct range rooms = {1, 45}, outdoors = {-60, 60}, waters = {-20, 150}, shares = {0, 1};
static const struct range irradiances = {-100, 1500}, winds = {0, 150}, powers = {-1e12, 1e12};

static double within(double value, struct range range)
{
    return value >= range.low && value <= range.high ? value : BAD;
}

static double or_else(double value, double otherwise)
{
    return isnan(value) ? otherwise : value;
}

/* Short gaps get a straight line, and the end the last value. */
static void bridge(double *values, size_t count)
{
    for (size_t known = 0, next = 1; known + 1 < count; known = next++) {
        while (next < count && isnan(values[next]))
            next++;
        const double end = next < count ? values[next] : values[known];
        for (size_t i = known + 1; i < next && next - known <= BRIDGED_HOURS + 1; i++)
            values[i] = values[known] + (end - values[known]) * (double)(i - known) / (double)(next - known);
    }
}

static double *read_means(const struct zone_log *log, const struct archive *archive, point_id point, struct range range)
{
    struct trace trace = archive_trace(archive, point);
    double *means = allocate(log->count, sizeof *means);
    for (size_t i = 0; i < trace.count; i++)
        trace.items[i].value = within(trace.items[i].value, range);
    for (size_t i = 0; i < log->count; i++)
        means[i] = trace_mean(&trace, zone_log_time(log, i), zone_log_time(log, i + 1));
    trace_free(&trace);
    bridge(means, log->count);
    return means;
}

/* The archive ends where the fit does, so no later reading of the room is ever loaded. */
static double *read_room_sensor(const struct zone_log *log, const struct archive *archive, point_id sensor)
{
    struct trace trace = archive_trace(archive, sensor);
    double *readings = allocate(log->past, sizeof *readings);
    for (size_t i = 0; i < trace.count; i++) {
        struct stretch *item = &trace.items[i];
        const bool holds_later_readings = item->until_s > archive->to_s && item->low < item->high;
        item->value = holds_later_readings ? BAD : within(item->value, rooms);
    }
    for (size_t hour = 0; hour < log->past; hour++) {
        const int64_t at_s = zone_log_time(log, hour);
        readings[hour] = or_else(trace_mean(&trace, at_s, at_s + READING_S),
                                 trace_mean(&trace, at_s - HOUR_S / 2, at_s + HOUR_S / 2));
    }
    trace_free(&trace);
    room_drop_faults(readings, log->past);
    return readings;
}

static void read_room(struct zone_log *log, const struct archive *archive, const struct room_sensors_settings *sensors)
{
    double *series[ROOM_SENSORS];
    for (size_t i = 0; i < ROOM_SENSORS; i++)
        series[i] = read_room_sensor(log, archive, sensors->room_sensor[i]);
    double sum = 0, known = 0;
    for (size_t hour = 0; hour < log->count; hour++) {
        double readings[ROOM_SENSORS];
        for (size_t i = 0; i < ROOM_SENSORS; i++)
            readings[i] = hour < log->past ? series[i][hour] : BAD;
        const double room = room_combine(sensors->room_method, readings, ROOM_SENSORS);
        log->hours[hour].room = room;
        if (isnan(room))
            continue;
        log->first_room = log->end_room ? log->first_room : hour;
        log->end_room = hour + 1;
        sum += room;
        known++;
    }
    log->mean_room = known > 0 ? sum / known : BAD;
    for (size_t i = 0; i < ROOM_SENSORS; i++)
        free(series[i]);
}

static bool is_only_consumer(const struct plant *plant)
{
    int consumers = 0;
    for (int i = 0; i < plant->loops.count; i++)
        consumers += plant->loops.all[i].setpoint != POINT_NONE && plant->loops.all[i].servo != NULL;
    return consumers == 1;
}

static bool is_ever_known(const struct zone_log *log, const double *values)
{
    for (size_t i = 0; i < log->past; i++)
        if (!isnan(values[i]))
            return true;
    return false;
}

/* The station's heat total tells a zone's power if nothing else takes heat. */
static double *read_power(struct zone_log *log, const struct archive *archive, point_id sensor)
{
    const struct plant *plant = archive->plant;
    double *power = read_means(log, archive, sensor, powers);
    if (is_ever_known(log, power) || !is_only_consumer(plant)) {
        log->power_kw = sensor ? kilowatts_per(plant->dictionary.info[sensor].unit) : BAD;
        return power;
    }
    struct trace total = archive_trace(archive, plant->station.heat_meter);
    for (size_t i = 0; i < log->count; i++) {
        const int64_t at_s = zone_log_time(log, i), end_s = at_s + HOUR_S;
        const double gain = trace_mean(&total, end_s, end_s + READING_S) - trace_mean(&total, at_s, at_s + READING_S);
        power[i] = gain >= 0 ? gain : BAD;
    }
    log->power_kw = total.count ? plant->station.heat_unit_kwh : BAD;
    trace_free(&total);
    return power;
}

/* A power falls about as often as it rises. A meter's total falls only when it is reset. */
static bool is_total(const struct zone_log *log, const double *power)
{
    int rises = 0, falls = 0;
    for (size_t i = 1; i < log->past; i++) {
        rises += power[i] > power[i - 1] + 1e-9 * fabs(power[i]);
        falls += power[i] < power[i - 1] - 1e-9 * fabs(power[i]);
    }
    return rises > DAY_HOURS && 100 * falls < rises;
}

/* No range suits every building's power. A meter that is reset or misread leaps far over the fitted days' usual. */
static void drop_leaps(const struct zone_log *log, double *power)
{
    const double high_share = 0.95, leap = 10;
    double *sorted = allocate(log->past, sizeof *sorted);
    size_t count = 0;
    for (size_t i = 0; i < log->past; i++)
        if (power[i] > 0)
            sorted[count++] = power[i];
    const double most = count ? leap * quantile_of(sorted, count, high_share) : HUGE_VAL;
    free(sorted);
    for (size_t i = 0; i < log->count; i++)
        power[i] = power[i] > most ? BAD : power[i];
    bridge(power, log->count);
}

static double *read_sun(const struct zone_log *log, const struct archive *archive, const struct sun_settings *settings)
{
    if (settings->irradiance)
        return read_means(log, archive, settings->irradiance, irradiances);
    double *cold = read_means(log, archive, settings->solarimeter[0], waters);
    double *sun = read_means(log, archive, settings->solarimeter[1], waters);
    for (size_t i = 0; i < log->count; i++)
        sun[i] = within(settings->c12 * (sun[i] - cold[i]), irradiances);
    free(cold);
    return sun;
}

static bool is_mostly_known(const struct zone_log *log, const double *values)
{
    int known = 0, wanted = 0;
    for (size_t i = 0; i < log->past; i++) {
        wanted += !isnan(log->hours[i].room);
        known += !isnan(log->hours[i].room + values[i]);
    }
    return 2 * known > wanted;
}

/* With no sensor: the clear sky on a wall that faces the equator, dimmed on days that warm up little, which are the
 * cloudy ones (as in Hargreaves' rule). */
static double guess_sun(const struct zone_log *log, size_t hour, int of_day, const struct station_settings *station)
{
    enum { MORNING = 9, EVENING = 17 };
    const struct sun sun = sun_position(zone_log_time(log, hour) + HOUR_S / 2, station->latitude, station->longitude);
    if (sun.elevation <= 0)
        return 0;
    double lowest = NAN, highest = NAN;
    for (int at = 0; at < EVENING; at++) {
        const int64_t i = (int64_t)hour - of_day + at;
        const double outdoor = i >= 0 && i < (int64_t)log->count ? log->hours[i].outdoor : BAD;
        if (at < MORNING)
            lowest = fmin(lowest, outdoor);
        else
            highest = fmax(highest, outdoor);
    }
    const double clear = clamp(or_else((highest - lowest - 1) / 10, 0.3), 0, 1);
    const double beam = weather_clear_beam(sun.elevation) * sun_incidence(sun, station->latitude < 0 ? 0 : M_PI);
    return clear * beam + 150 * sin(sun.elevation);
}

/* The inverse of curve_lift. */
static double load_at(const struct curve *curve, double lift)
{
    double low = 0, high = 16;
    for (int step = 0; step < 24 && lift > 0; step++)
        *(curve_lift(curve, (low + high) / 2) > lift ? &high : &low) = (low + high) / 2;
    return low;
}

struct heat radiator_heat(const struct curve *curve, double lift)
{
    if (isnan(lift))
        return (struct heat){BAD, 0};
    const double load = load_at(curve, lift), more = 0.01;
    return (struct heat){load, load > 0 ? more / (curve_lift(curve, load + more) - lift) : 0};
}

static void derive_heat(struct zone_hour *hour, const struct curve *curve, double room)
{
    const double excess = (hour->flow + hour->return_water) / 2 - room, spread = hour->flow - hour->return_water;
    const double given = pow(clamp(excess, 0, 200), curve->exponent);
    hour->heat[INPUT_POWER] = (struct heat){clamp(hour->power, 0, HUGE_VAL), 0};
    hour->heat[INPUT_FLOW] = radiator_heat(curve, hour->flow - room);
    hour->heat[INPUT_MEAN_WATER] = (struct heat){given, excess > 0 ? curve->exponent * given / excess : 0};
    hour->heat[INPUT_SPREAD] = (struct heat){clamp(spread, 0, HUGE_VAL), 0};
    for (int input = INPUT_FLOW; input <= INPUT_SPREAD; input++) {
        struct heat *heat = &hour->heat[input];
        *heat = (struct heat){heat->value * hour->pumping, heat->slope * hour->pumping};
    }
}

/* A meter and a flow sensor each tell the heat with faults of their own, so their mean may tell it better. */
static void blend_heat(struct zone_log *log)
{
    double power = 0, load = 0;
    for (const struct zone_hour *hour = log->hours; hour < log->hours + log->past; hour++) {
        if (!isnan(hour->heat[INPUT_POWER].value + hour->heat[INPUT_FLOW].value)) {
            power += hour->heat[INPUT_POWER].value;
            load += hour->heat[INPUT_FLOW].value;
        }
    }
    const double load_per_power = power > 0 && load > 0 ? load / power : BAD;
    for (struct zone_hour *hour = log->hours; hour < log->hours + log->count; hour++) {
        const struct heat flow = hour->heat[INPUT_FLOW];
        hour->heat[INPUT_BLEND] =
            (struct heat){(flow.value + hour->heat[INPUT_POWER].value * load_per_power) / 2, flow.slope / 2};
    }
}

/* A school or an office fills in these hours, and a block of flats empties. */
static double working_at(const struct civil *local)
{
    enum { DAYS = 5, BEGINS = 7, ENDS = 16 };
    const bool working = local->weekday <= DAYS && local->hour >= BEGINS && local->hour < ENDS;
    return working - DAYS * (ENDS - BEGINS) / (7.0 * DAY_HOURS);
}

static void read_inputs(struct zone_log *log, const struct archive *archive, const struct heating_settings *loop)
{
    enum { OUTDOOR, FLOW, RETURN, POWER, PUMP, SUN, WIND, SERIES };
    double *series[SERIES] = {read_means(log, archive, loop->outdoor, outdoors),
                              read_means(log, archive, loop->flow, waters),
                              read_means(log, archive, loop->limits.return_water.sensor, waters),
                              read_power(log, archive, loop->limits.power.sensor),
                              read_means(log, archive, loop->servo.pump, shares),
                              read_sun(log, archive, &loop->sun),
                              read_means(log, archive, loop->wind.wind_sensor, winds)};
    drop_leaps(log, series[POWER]);
    log->power_is_total = is_total(log, series[POWER]);
    log->pump_recorded = is_mostly_known(log, series[PUMP]);
    log->sun_measured = is_mostly_known(log, series[SUN]);
    log->wind_measured = is_mostly_known(log, series[WIND]);
    for (size_t i = 0; i < log->count; i++)
        log->hours[i].outdoor = series[OUTDOOR][i];
    for (size_t i = 0; i < log->count; i++) {
        struct zone_hour *hour = &log->hours[i];
        const struct civil local = clock_local(zone_log_time(log, i));
        const int of_day = local.hour;
        hour->flow = series[FLOW][i];
        hour->return_water = series[RETURN][i];
        hour->power = log->power_is_total ? BAD : series[POWER][i];
        hour->pumping = or_else(series[PUMP][i], 1);
        hour->sun = log->sun_measured && !isnan(series[SUN][i]) ? fmax(0, series[SUN][i])
                                                                : guess_sun(log, i, of_day, &archive->plant->station);
        hour->wind = log->wind_measured ? or_else(series[WIND][i], USUAL_WIND) : USUAL_WIND;
        hour->day_cos = cos(2 * M_PI * of_day / DAY_HOURS);
        hour->day_sin = sin(2 * M_PI * of_day / DAY_HOURS);
        hour->working = working_at(&local);
        derive_heat(hour, &loop->curve, log->mean_room);
    }
    for (size_t i = 0; i < SERIES; i++)
        free(series[i]);
}

/* The station's whole hours, which in some zones are not UTC's. */
static int64_t whole_hour_from(int64_t unix_s)
{
    const struct civil local = clock_local(unix_s);
    return unix_s + (HOUR_S - local.minute * 60 - local.second) % HOUR_S;
}

/* Names the point to import or the key to add, which a count of days would not. */
static bool has_inputs(const struct zone_log *log, const struct heating_settings *loop, struct error *error)
{
    bool outdoor = false, heat = false;
    for (const struct zone_hour *hour = log->hours; hour < log->hours + log->past; hour++) {
        outdoor |= !isnan(hour->outdoor);
        heat |= !isnan(hour->flow) || !isnan(hour->power);
    }
    const point_id power = loop->limits.power.sensor;
    if (!outdoor)
        return FAIL(error, "its outdoor sensor %s has no good reading in that time", point_name(loop->outdoor).text);
    if (heat)
        return true;
    if (log->power_is_total)
        return FAIL(error,
                    "its power_sensor only grows, as a meter's total does; make it heat_meter in [station] instead");
    if (power)
        return FAIL(error, "neither its flow %s nor its power_sensor %s has a good reading in that time",
                    point_name(loop->flow).text, point_name(power).text);
    return FAIL(error,
                "its flow %s has no good reading in that time; to fit from a heat input, name it as power_sensor",
                point_name(loop->flow).text);
}

bool zone_log_read(struct zone_log *log, const struct archive *archive, const struct heating_settings *loop,
                   int64_t until_s, struct error *error)
{
    int64_t first_s, end_s;
    *log = (struct zone_log){0};
    if (!room_has_sensor(&loop->room))
        return FAIL(error, "it has no room_sensor; one with room_influence = 0 only records");
    if (!history_span(archive->db, &first_s, &end_s))
        return FAIL(error, "the history is empty");
    log->from_s = whole_hour_from(archive->from_s > first_s ? archive->from_s : first_s);
    if (log->from_s >= archive->to_s || log->from_s >= end_s)
        return FAIL(error, "nothing is recorded in that time; the history runs from %s to %s", clock_text(first_s).text,
                    clock_text(end_s - 1).text);
    const int64_t last_s = until_s ? until_s + HOUR_S : archive->to_s;
    if (last_s - log->from_s > LONGEST_LOG_DAYS * (int64_t)DAY_S)
        return FAIL(error, "that is more than %d days; choose a shorter time", LONGEST_LOG_DAYS);
    log->past = (size_t)((archive->to_s - log->from_s + HOUR_S - 1) / HOUR_S);
    log->count = until_s ? (size_t)((until_s - log->from_s) / HOUR_S + 1) : log->past;
    log->hours = allocate(log->count, sizeof *log->hours);
    read_room(log, archive, &loop->room.sensors);
    if (isnan(log->mean_room))
        return FAIL(error, "its room sensor %s has no good reading in that time",
                    point_name(loop->room.sensors.room_sensor[0]).text);
    struct trace uptime = {0};
    const struct archive inputs = {
        .db = archive->db, .plant = archive->plant, .from_s = archive->from_s, .to_s = last_s, .uptime = &uptime};
    read_inputs(log, &inputs, loop);
    blend_heat(log);
    trace_free(&uptime);
    return has_inputs(log, loop, error);
}

void zone_log_free(struct zone_log *log)
{
    free(log->hours);
    *log = (struct zone_log){0};
}
