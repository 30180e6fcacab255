#include "ui/simulation/simulation.h"
#include "ui/table.h"

#include <string.h>

static const double joules_per_kwh = 3.6e6;

struct totals {
    double heating_kwh, hot_water_kwh, ideal_kwh, cold_kh, warm_kh, moves;
    int zones;
};

static void add_circuit(cJSON *loops, struct totals *totals, const struct simulation *simulation, int index)
{
    static const char *const kinds[] = {"heating", "hot water", "pressure", "exchanger"};
    const struct model *model = &simulation->rig.model;
    const struct circuit_settings *settings = &model->settings->circuits[index];
    const struct circuit *circuit = &model->circuits[index];
    if (settings->wiring.kind == CIRCUIT_MAKEUP)
        return;
    const struct score *score = &circuit->score;
    const double heat_kwh = model_heat_j(model, index) / joules_per_kwh;
    cJSON *item = json_append_object(loops);
    cJSON_AddStringToObject(item, "loop", settings->wiring.title);
    cJSON_AddStringToObject(item, "name", loops_titled(&simulation->plant->loops, settings->wiring.title)->name);
    cJSON_AddStringToObject(item, "kind", kinds[settings->wiring.kind]);
    cJSON_AddBoolToObject(item, "described", settings->described);
    cJSON_AddBoolToObject(item, "three_point", settings->wiring.valve[1] != POINT_NONE);
    const bool passes_on = settings->wiring.kind == CIRCUIT_EXCHANGER;
    json_add_rounded(item, "heat_kwh",
                     passes_on ? model->sources[settings->wiring.source - 1].heat_j / joules_per_kwh : heat_kwh, 2);
    json_add_rounded(item, "lowest", score->lowest, 2);
    json_add_rounded(item, "mean", score->mean_sum / score->judged_s, 2);
    json_add_rounded(item, "highest", score->highest, 2);
    json_add_rounded(item, "valve_moves", (double)score->moves, 0);
    json_add_rounded(item, "valve_strokes", score->strokes, 2);
    totals->moves += (double)score->moves;
    if (settings->wiring.kind != CIRCUIT_ZONE) {
        totals->hot_water_kwh += heat_kwh;
        return;
    }
    json_add_rounded(item, "ideal_kwh", circuit->zone.ideal_j / joules_per_kwh, 2);
    json_add_rounded(item, "cold_kh", score->cold_kh, 2);
    json_add_rounded(item, "warm_kh", score->warm_kh, 2);
    totals->zones++;
    totals->heating_kwh += heat_kwh;
    totals->ideal_kwh += circuit->zone.ideal_j / joules_per_kwh;
    totals->cold_kh += score->cold_kh;
    totals->warm_kh += score->warm_kh;
}

static void add_sources(cJSON *result, const struct simulation *simulation)
{
    static const char *const kinds[] = {[SOURCE_BOILER] = "boiler",
                                        [SOURCE_HEAT_PUMP] = "heat pump",
                                        [SOURCE_SOLID_FUEL] = "solid fuel",
                                        [SOURCE_EXCHANGER] = "exchanger",
                                        [SOURCE_COLLECTOR] = "collector"};
    const struct model *model = &simulation->rig.model;
    const struct boiler_room_settings *room = &model->settings->room;
    cJSON *list = cJSON_AddArrayToObject(result, "sources");
    double fuel_j = 0, electricity_j = 0;
    for (int i = 0; i < room->count; i++) {
        const struct source_wiring *wiring = &room->sources[i].wiring;
        const struct source *source = &model->sources[i];
        if (!kinds[wiring->kind]) /* it only holds heat */
            continue;
        cJSON *item = json_append_object(list);
        const char *name = loops_titled(&simulation->plant->loops, wiring->title)->name;
        cJSON_AddStringToObject(item, "source", wiring->title);
        cJSON_AddStringToObject(item, "name", name ? name : "");
        cJSON_AddStringToObject(item, "kind", kinds[wiring->kind]);
        json_add_rounded(item, "heat_kwh", source->heat_j / joules_per_kwh, 2);
        json_add_rounded(item, "fuel_kwh", source->fuel_j / joules_per_kwh, 2);
        json_add_rounded(item, "electricity_kwh", source->electricity_j / joules_per_kwh, 2);
        json_add_rounded(item, "starts", (double)source->burner.starts, 0);
        json_add_rounded(item, "hours", source->burner.running_s / 3600, 2);
        fuel_j += source->fuel_j;
        electricity_j += source->electricity_j;
    }
    json_add_rounded(result, "fuel_kwh", fuel_j / joules_per_kwh, 2);
    json_add_rounded(result, "electricity_kwh", electricity_j / joules_per_kwh, 2);
}

static void add_weather(cJSON *result, const struct weather *weather, int64_t from_s, int64_t to_s)
{
    double sum = 0, lowest = HUGE_VAL;
    int count = 0;
    for (int64_t at_s = from_s; at_s < to_s; at_s += 600, count++) {
        const double outdoor = weather_at(weather, at_s).value[WEATHER_TEMPERATURE];
        sum += outdoor;
        lowest = fmin(lowest, outdoor);
    }
    cJSON_AddStringToObject(result, "weather", weather->name);
    json_add_rounded(result, "outdoor_mean", count ? sum / count : (double)NAN, 2);
    json_add_rounded(result, "outdoor_lowest", lowest, 2);
}

static void add_alarms(cJSON *list, const struct simulation *simulation)
{
    for (size_t i = 0; i < simulation->raised_count; i++) {
        const struct raised_alarm *alarm = &simulation->raised[i];
        cJSON *item = json_append_object(list);
        cJSON_AddStringToObject(item, "point", point_name(alarm->first.point).text);
        cJSON_AddStringToObject(item, "text", alarm->first.text);
        cJSON_AddStringToObject(item, "first", clock_text(alarm->first.time_s).text);
        cJSON_AddNumberToObject(item, "count", alarm->count);
    }
}

cJSON *simulation_result(const struct simulation *simulation)
{
    const struct model *model = &simulation->rig.model;
    const int64_t to_s = (simulation->now.wall_ms + SCAN_MS) / SECOND_MS;
    struct totals totals = {0};
    cJSON *result = cJSON_CreateObject(), *loops = cJSON_CreateArray();
    for (int i = 0; i < model->settings->count; i++)
        add_circuit(loops, &totals, simulation, i);
    cJSON_AddStringToObject(result, "station", simulation->plant->station.name);
    cJSON_AddStringToObject(result, "from", clock_text(simulation->from_s).text);
    json_add_rounded(result, "days", (double)(to_s - simulation->from_s) / DAY_S, 3);
    add_weather(result, model->weather, simulation->from_s, to_s);
    json_add_rounded(result, "heat_kwh", totals.heating_kwh + totals.hot_water_kwh, 2);
    json_add_rounded(result, "heating_kwh", totals.heating_kwh, 2);
    json_add_rounded(result, "hot_water_kwh", totals.hot_water_kwh, 2);
    json_add_rounded(result, "ideal_kwh", totals.ideal_kwh, 2);
    json_add_rounded(result, "cold_kh", totals.zones ? totals.cold_kh / totals.zones : 0, 2);
    json_add_rounded(result, "warm_kh", totals.zones ? totals.warm_kh / totals.zones : 0, 2);
    json_add_rounded(result, "valve_moves", totals.moves, 0);
    json_add_rounded(result, "alarms", simulation->alarms, 0);
    add_alarms(cJSON_AddArrayToObject(result, "alarms_raised"), simulation);
    cJSON_AddItemToObject(result, "loops", loops);
    if (model->settings->room.count)
        add_sources(result, simulation);
    return result;
}

static void print_heading(const cJSON *result)
{
    const double days = json_number(result, "days");
    print_line("%s, %s day%s from %.16s", json_text(result, "station"), number_rounded(days, 1).text,
               days == 1 ? "" : "s", json_text(result, "from"));
    print_line("Weather: %s; mean %.1f °C, lowest %.1f °C", json_text(result, "weather"),
               json_number(result, "outdoor_mean"), json_number(result, "outdoor_lowest"));
    putchar('\n');
}

static void print_alarms(const cJSON *result, const char *plant_name)
{
    const cJSON *alarm;
    if (plant_name && json_number(result, "alarms") > 0)
        print_line("Alarms of %s:", plant_name);
    cJSON_ArrayForEach(alarm, json_member(result, "alarms_raised"))
    {
        print_line("  %.0f× from %.16s  %s", json_number(alarm, "count"), json_text(alarm, "first"),
                   json_text(alarm, "text"));
    }
}

void simulation_print_pair(const cJSON *first, const cJSON *second, const char *first_name, const char *second_name)
{
    static const char *const rows[][2] = {
        {"heat_kwh", "Heat, kWh"}, {"heating_kwh", "  for the rooms"},      {"hot_water_kwh", "  for hot water"},
        {"fuel_kwh", "Fuel, kWh"}, {"electricity_kwh", "Electricity, kWh"}, {"cold_kh", "Cold, Kh"},
        {"warm_kh", "Warm, Kh"},   {"valve_moves", "Valve moves"},          {"alarms", "Alarms"}};
    struct table table = {.layout = "lrrrr"};
    print_heading(first);
    table_cell(&table, "%s", "");
    table_cell(&table, "%s", first_name);
    table_cell(&table, "%s", second_name);
    table_titles(&table, "Difference|%");
    for (size_t i = 0; i < COUNT(rows); i++) {
        const double a = json_number(first, rows[i][0]), b = json_number(second, rows[i][0]);
        if (isnan(a) || isnan(b))
            continue;
        const int decimals = strstr(rows[i][0], "_kh") != NULL;
        table_cell(&table, "%s", rows[i][1]);
        table_number(&table, a, decimals);
        table_number(&table, b, decimals);
        table_cell(&table, "%+.*f", decimals, b - a);
        table_number(&table, a >= 1 ? 100 * (b - a) / a : BAD, 1);
    }
    table_print(&table);
    print_line("%s", "");
    print_alarms(first, first_name);
    print_alarms(second, second_name);
    print_line("Both ran in the building that %s describes.", first_name);
}

static void print_sources(const cJSON *result)
{
    static const char *const keys[] = {"heat_kwh", "fuel_kwh", "electricity_kwh", "starts", "hours"};
    const cJSON *sources = json_member(result, "sources"), *source;
    if (!cJSON_GetArraySize(sources))
        return;
    struct table table = {.layout = "lrrrrr"};
    table_titles(&table, "Source|Heat, kWh|Fuel, kWh|Electricity, kWh|Starts|Hours");
    cJSON_ArrayForEach(source, sources)
    {
        table_cell(&table, "%s %s", json_text(source, "source"), json_text(source, "name"));
        for (size_t i = 0; i < COUNT(keys); i++)
            table_number(&table, json_number(source, keys[i]), 0);
    }
    putchar('\n');
    table_print(&table);
}

void simulation_print(const cJSON *result)
{
    const double days = json_number(result, "days");
    print_heading(result);
    struct table table = {.layout = "lrrrrrrrr"};
    table_titles(&table, "Loop|Heat|Lowest|Mean|Highest|Cold|Warm|Moves|Strokes");
    table_titles(&table, "|kWh|°C|°C|°C|Kh|Kh|a day|a day");
    const cJSON *loop;
    bool guessed = false;
    cJSON_ArrayForEach(loop, json_member(result, "loops"))
    {
        static const char *const keys[] = {"lowest", "mean", "highest", "cold_kh", "warm_kh"};
        table_cell(&table, "%s %s%s", json_text(loop, "loop"), json_text(loop, "name"),
                   json_flag(loop, "described") ? "" : "*");
        table_number(&table, json_number(loop, "heat_kwh"), 0);
        for (size_t i = 0; i < COUNT(keys); i++)
            table_number(&table, json_number(loop, keys[i]), 1);
        table_number(&table, json_number(loop, "valve_moves") / days, 0);
        table_number(&table, json_number(loop, "valve_strokes") / days, 1);
        guessed |= !json_flag(loop, "described");
    }
    table_print(&table);
    print_sources(result);
    printf("\nHeat: %.0f kWh, of which %.0f kWh for the rooms; an ideal controller would need %.0f kWh for them.\n",
           json_number(result, "heat_kwh"), json_number(result, "heating_kwh"), json_number(result, "ideal_kwh"));
    printf("Alarms raised: %.0f.\n", json_number(result, "alarms"));
    print_alarms(result, NULL);
    puts("Temperatures count outside setbacks. Cold and warm are kelvin-hours over 0.5 K from the setpoint.");
    if (guessed)
        puts("* No [model] section describes this loop's circuit, so a typical one stood in.");
}
