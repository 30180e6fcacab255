#include "ui/history/energy.h"

#include "core/text.h"
#include "loops/heating/heating.h"
#include "loops/hot_water/hot_water.h"
#include "ui/history/meter.h"

#include <stdlib.h>

static const double warm_day_from = 17; /* °C, as a mean: no rooms are heated */
static const double whole_share = 0.9;
static const double fewest_degree_days = 50; /* that a comparison rests on */
enum { SEASON_MONTH = 9, FEWEST_WARM_DAYS = 5, LONGEST_METER_STEP_S = 2 * DAY_S };

struct gain {
    double kwh, known_s;
    double guessed_s; /* of the known time, between readings too far apart to tell one day from the next */
};

/* A gain over a gap is shared out by time; a fall is a new meter, and counts nothing. */
static void add_total(struct gain *gains, const struct energy *energy, const struct trace *total, double unit_kwh,
                      int64_t to_s)
{
    const struct stretch *before = NULL;
    size_t first = 0;
    for (const struct stretch *item = total->items; item < total->items + total->count; item++) {
        if (isnan(item->value))
            continue;
        const double end_s = meter_moment_s(item);
        const double start_s = before ? meter_moment_s(before) : end_s;
        while (first < energy->count && (double)energy->days[first].to_s <= start_s)
            first++;
        for (size_t i = first; before && i < energy->count && (double)energy->days[i].from_s < end_s; i++) {
            const double shared_s = fmin(fmin(end_s, (double)to_s), (double)energy->days[i].to_s) -
                                    fmax(start_s, (double)energy->days[i].from_s);
            if (shared_s <= 0)
                continue;
            gains[i].kwh += unit_kwh * fmax(item->value - before->value, 0) * shared_s / (end_s - start_s);
            gains[i].known_s += item->value >= before->value ? shared_s : 0;
            gains[i].guessed_s += end_s - start_s > LONGEST_METER_STEP_S ? shared_s : 0;
        }
        before = item;
    }
}

/* The last day's gain ends with the first reading after it. */
static void append_next_readings(struct trace *total, const struct archive *archive, point_id meter)
{
    struct archive after = *archive;
    after.from_s = archive->to_s;
    after.to_s = archive->to_s + LONGEST_METER_STEP_S;
    struct trace later = archive_trace(&after, meter);
    for (size_t i = 0; i < later.count; i++)
        if (later.items[i].from_s >= archive->to_s)
            *APPEND(total->items, total->count) = later.items[i];
    trace_free(&later);
}

static struct gain *read_meter(const struct energy *energy, const struct archive *archive, point_id meter,
                               double unit_kwh)
{
    struct gain *gains = allocate(energy->count, sizeof *gains);
    struct archive wider = *archive;
    if (archive->hourly) /* a reading at midnight lies between the means of the hours around it */
        wider.from_s -= HOUR_MS / SECOND_MS;
    struct trace total = archive_trace(&wider, meter);
    append_next_readings(&total, archive, meter);
    meter_drop_glitches(&total);
    add_total(gains, energy, &total, unit_kwh, archive->to_s);
    trace_free(&total);
    return gains;
}

static point_id power_sensor_of(const struct loop *loop)
{
    const struct heating_settings *settings = heating_settings_of(loop);
    return settings ? settings->limits.power.sensor : POINT_NONE;
}

/* Its heat has been counted where its source's power is measured, or by an earlier loop with the same sensor. */
static bool is_counted_elsewhere(const struct loops_settings *loops, const struct loop *loop)
{
    for (const struct loop *source = loop->demand.source; source; source = source->demand.source)
        if (power_sensor_of(source) && power_sensor_of(source) != power_sensor_of(loop))
            return true;
    for (const struct loop *other = loops->all; other < loop; other++)
        if (power_sensor_of(other) == power_sensor_of(loop))
            return true;
    return false;
}

double kilowatts_per(const char *unit)
{
    if (text_is(unit, "W"))
        return 0.001;
    if (text_is(unit, "MW"))
        return 1000;
    return !*unit || text_is(unit, "kW") ? 1 : BAD;
}

/* NULL if no loop has a power sensor in a known unit. */
static struct gain *read_powers(const struct energy *energy, const struct archive *archive)
{
    const struct loops_settings *loops = &archive->plant->loops;
    struct gain *gains = NULL;
    for (const struct loop *loop = loops->all; loop < loops->all + loops->count; loop++) {
        const point_id sensor = power_sensor_of(loop);
        const double unit_kw = sensor ? kilowatts_per(archive->plant->dictionary.info[sensor].unit) : BAD;
        if (is_bad(unit_kw) || is_counted_elsewhere(loops, loop))
            continue;
        const bool is_first = !gains;
        struct trace power = archive_trace(archive, sensor);
        gains = is_first ? allocate(energy->count, sizeof *gains) : gains;
        for (size_t i = 0; i < energy->count; i++) {
            int64_t known_s;
            const double mean = trace_summary(&power, energy->days[i].from_s, energy->days[i].to_s, &known_s).value;
            gains[i].kwh += known_s ? unit_kw * mean * (double)known_s / 3600 : 0;
            gains[i].known_s = is_first ? (double)known_s : fmin(gains[i].known_s, (double)known_s);
        }
        trace_free(&power);
    }
    return gains;
}

static bool is_nearly_all(double known_s, const struct energy_day *day)
{
    return known_s >= whole_share * (double)(day->to_s - day->from_s);
}

static void read_weather(struct energy *energy, const struct archive *archive, point_id sensor)
{
    struct trace outdoor = archive_trace(archive, sensor);
    for (int64_t from_s = archive->from_s; from_s < archive->to_s; from_s = midnight_after(from_s, 1)) {
        int64_t known_s;
        struct energy_day *day = APPEND(energy->days, energy->count);
        *day = (struct energy_day){
            .from_s = from_s, .to_s = midnight_after(from_s, 1), .heat_kwh = BAD, .hot_water_kwh = BAD};
        day->outdoor = trace_summary(&outdoor, from_s, day->to_s, &known_s).value;
        day->degree_days =
            day->outdoor >= HEATING_DAY_BELOW ? 0 : (energy->room - day->outdoor) * (double)known_s / DAY_S;
        day->whole = is_nearly_all((double)known_s, day);
    }
    trace_free(&outdoor);
}

static void read_heat(struct energy *energy, const struct archive *archive)
{
    const struct station_settings *station = &archive->plant->station;
    struct gain *gains = station->heat_meter ? read_meter(energy, archive, station->heat_meter, station->heat_unit_kwh)
                                             : read_powers(energy, archive);
    if (!gains)
        return;
    energy->heat_basis = station->heat_meter ? HEAT_METERED : HEAT_FROM_POWER;
    for (size_t i = 0; i < energy->count; i++) {
        energy->days[i].heat_kwh = gains[i].known_s > 0 ? gains[i].kwh : BAD;
        energy->days[i].whole &= is_nearly_all(gains[i].known_s - gains[i].guessed_s, &energy->days[i]);
    }
    free(gains);
}

/* A power sensor measures its own loop, and those that the loop is the source of. */
static bool heat_includes_hot_water(const struct energy *energy, const struct loops_settings *loops)
{
    const struct loop *water = loops_first_of(loops, &hot_water_kind);
    for (const struct loop *source = water; source; source = source->demand.source)
        if (power_sensor_of(source))
            return true;
    return energy->heat_basis == HEAT_METERED;
}

static void meter_hot_water(struct energy *energy, const struct archive *archive)
{
    const struct station_settings *station = &archive->plant->station;
    struct gain *gains = read_meter(energy, archive, station->hot_water_meter, station->hot_water_unit_kwh);
    energy->hot_water_basis = HOT_WATER_METERED;
    const bool included = heat_includes_hot_water(energy, &archive->plant->loops);
    for (size_t i = 0; i < energy->count; i++) {
        struct energy_day *day = &energy->days[i];
        if (gains[i].known_s <= 0 || is_bad(day->heat_kwh))
            continue;
        day->heat_kwh += included ? 0 : gains[i].kwh;
        day->hot_water_kwh = fmin(gains[i].kwh, day->heat_kwh);
    }
    free(gains);
}

/* What a warm day takes is hot water, and every day is taken to need as much. */
static void estimate_hot_water(struct energy *energy)
{
    double sum = 0;
    int count = 0;
    for (const struct energy_day *day = energy->days; day < energy->days + energy->count; day++) {
        if (day->whole && day->outdoor >= warm_day_from) {
            sum += day->heat_kwh;
            count++;
        }
    }
    if (count < FEWEST_WARM_DAYS)
        return;
    if (sum <= 0) { /* the meter is the heating's alone */
        energy->hot_water_basis = HOT_WATER_ABSENT;
        return;
    }
    energy->hot_water_basis = HOT_WATER_FROM_WARM_DAYS;
    for (struct energy_day *day = energy->days; day < energy->days + energy->count; day++)
        if (!is_bad(day->heat_kwh))
            day->hot_water_kwh = day->outdoor >= warm_day_from ? day->heat_kwh : fmin(sum / count, day->heat_kwh);
}

static void split_hot_water(struct energy *energy, const struct archive *archive)
{
    if (energy->heat_basis == HEAT_UNKNOWN)
        return;
    if (archive->plant->station.hot_water_meter)
        meter_hot_water(energy, archive);
    else if (loops_first_of(&archive->plant->loops, &hot_water_kind))
        estimate_hot_water(energy);
    else
        energy->hot_water_basis = HOT_WATER_ABSENT;
}

int season_of(int64_t unix_s)
{
    const struct civil local = clock_local(unix_s);
    return local.year - (local.month < SEASON_MONTH);
}

static int64_t season_start(int year)
{
    return clock_unix(&(struct civil){.year = year, .month = SEASON_MONTH, .day = 1});
}

static struct season sum_season(const struct energy *energy, int year, int64_t length_s)
{
    const int64_t from_s = season_start(year);
    const bool split = energy->hot_water_basis >= HOT_WATER_METERED;
    struct season season = {.year = year};
    double heating_kwh = 0;
    for (const struct energy_day *day = energy->days; day < energy->days + energy->count; day++) {
        if (day->from_s < from_s || day->from_s >= from_s + length_s || !day->whole)
            continue;
        if (split && is_bad(day->hot_water_kwh))
            continue;
        season.days++;
        season.degree_days += day->degree_days;
        season.heat_kwh += day->heat_kwh;
        season.hot_water_kwh += day->hot_water_kwh;
        if (day->degree_days > 0)
            heating_kwh += day->heat_kwh - (split ? day->hot_water_kwh : 0);
    }
    season.kwh_per_degree_day = season.degree_days > 0 ? heating_kwh / season.degree_days : BAD;
    return season;
}

bool energy_gather(struct energy *energy, const struct archive *archive)
{
    const struct loop *loop = loops_first_of(&archive->plant->loops, &heating_kind);
    *energy = (struct energy){0};
    if (!loop || archive->from_s >= archive->to_s)
        return false;
    const int year = season_of(archive->to_s - 1);
    int64_t first_s, end_s;
    history_span(archive->db, &first_s, &end_s);
    struct trace uptime = {0};
    struct archive longer = *archive;
    const int64_t seasons_from_s = first_s > season_start(year - 1) ? first_s : season_start(year - 1);
    longer.from_s = midnight_after(seasons_from_s < archive->from_s ? seasons_from_s : archive->from_s, 0);
    longer.uptime = &uptime;
    energy->room = heating_settings_of(loop)->setpoint;
    read_weather(energy, &longer, loop->outdoor);
    read_heat(energy, &longer);
    split_hot_water(energy, &longer);
    trace_free(&uptime);
    while (energy->first < energy->count && energy->days[energy->first].to_s <= archive->from_s)
        energy->first++;
    energy->this_season = sum_season(energy, year, archive->to_s - season_start(year));
    energy->last_season = sum_season(energy, year - 1, archive->to_s - season_start(year));
    return true;
}

void energy_free(struct energy *energy)
{
    free(energy->days);
    *energy = (struct energy){0};
}

double energy_change(const struct energy *energy)
{
    const struct season *now = &energy->this_season, *before = &energy->last_season;
    if (now->degree_days < fewest_degree_days || before->degree_days < fewest_degree_days ||
        !(before->kwh_per_degree_day > 0))
        return BAD;
    return now->kwh_per_degree_day / before->kwh_per_degree_day - 1;
}

static void add_season(cJSON *list, const struct season *season)
{
    cJSON *item = json_append_object(list);
    cJSON_AddNumberToObject(item, "year", season->year);
    cJSON_AddNumberToObject(item, "days", season->days);
    json_add_rounded(item, "degree_days", season->degree_days, 1);
    json_add_rounded(item, "heat_kwh", season->heat_kwh, 0);
    json_add_rounded(item, "hot_water_kwh", season->hot_water_kwh, 0);
    json_add_rounded(item, "kwh_per_degree_day", season->kwh_per_degree_day, 2);
}

cJSON *energy_json(const struct energy *energy)
{
    static const char *const heat_bases[] = {"unknown", "meter", "power"};
    static const char *const hot_water_bases[] = {"unknown", "absent", "meter", "warm days"};
    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "heat_basis", heat_bases[energy->heat_basis]);
    cJSON_AddStringToObject(result, "hot_water_basis", hot_water_bases[energy->hot_water_basis]);
    cJSON *days = cJSON_AddArrayToObject(result, "days"), *seasons = cJSON_AddArrayToObject(result, "seasons");
    for (const struct energy_day *day = energy->days; day < energy->days + energy->count; day++) {
        cJSON *item = json_append_object(days);
        cJSON_AddNumberToObject(item, "time", (double)day->from_s);
        json_add_rounded(item, "outdoor", day->outdoor, 1);
        json_add_rounded(item, "degree_days", day->degree_days, 1);
        json_add_rounded(item, "heat_kwh", day->heat_kwh, 1);
        json_add_rounded(item, "hot_water_kwh", day->hot_water_kwh, 1);
        cJSON_AddBoolToObject(item, "whole", day->whole);
    }
    if (energy->count) {
        add_season(seasons, &energy->this_season);
        add_season(seasons, &energy->last_season);
    }
    json_add_rounded(result, "change_percent", 100 * energy_change(energy), 1);
    return result;
}
