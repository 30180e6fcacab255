#include "ui/simulation/simulation.h"

static const double joules_per_kwh = 3.6e6;

struct totals {
    double heating_kwh, hot_water_kwh, ideal_kwh, stored_kwh, cold_kh, warm_kh, moves;
    double error_sum, ideal_error_sum, judged_s;
    int zones;
};

/* The rooms' heat never stands without what it is measured against, or without how warm they were for it. */
static void add_yardstick(cJSON *object, const struct totals *rooms)
{
    const double used_kwh = rooms->heating_kwh - rooms->stored_kwh;
    json_add_rounded(object, "ideal_kwh", rooms->ideal_kwh, 2);
    json_add_rounded(object, "stored_kwh", rooms->stored_kwh, 2);
    json_add_rounded(object, "heat_ratio", rooms->ideal_kwh >= 0.5 ? used_kwh / rooms->ideal_kwh : BAD, 4);
    json_add_rounded(object, "room_error", rooms->error_sum / rooms->judged_s, 3);
    json_add_rounded(object, "ideal_room_error", rooms->ideal_error_sum / rooms->judged_s, 3);
    json_add_rounded(object, "cold_kh", rooms->zones ? rooms->cold_kh / rooms->zones : 0, 2);
    json_add_rounded(object, "warm_kh", rooms->zones ? rooms->warm_kh / rooms->zones : 0, 2);
}

static void count_zone(struct totals *totals, const struct circuit *circuit)
{
    totals->zones++;
    totals->heating_kwh += circuit->zone.heat_j / joules_per_kwh;
    totals->ideal_kwh += circuit->zone.ideal_j / joules_per_kwh;
    totals->stored_kwh += zone_surplus_j(&circuit->zone) / joules_per_kwh;
    totals->cold_kh += circuit->score.cold_kh;
    totals->warm_kh += circuit->score.warm_kh;
    totals->error_sum += circuit->score.error_sum;
    totals->ideal_error_sum += circuit->score.ideal_error_sum;
    totals->judged_s += circuit->score.judged_s;
}

static void add_circuit(cJSON *loops, struct totals *totals, const struct simulation *simulation, int index)
{
    static const char *const kinds[] = {"heating", "hot water", "pressure", "exchanger", [CIRCUIT_PLATE] = "hot water"};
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
    json_add_rounded(item, "flow_error_rms", sqrt(score->flow_square_sum / score->flow_s), 2);
    if (settings->wiring.kind == CIRCUIT_PLATE) {
        json_add_rounded(item, "draw_within_3k", 100 * score->good_draw_s / score->draw_s, 1);
        json_add_rounded(item, "draw_peak", score->draw_peak, 2);
    }
    if (settings->wiring.kind != CIRCUIT_ZONE) {
        totals->hot_water_kwh += heat_kwh;
        return;
    }
    struct totals own = {0};
    count_zone(&own, circuit);
    count_zone(totals, circuit);
    add_yardstick(item, &own);
    json_add_rounded(item, "last_day_swings", score_last_day_swings(score), 0);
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
    double fuel_j = 0, electricity_j = 0, starts = 0;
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
        starts += (double)source->burner.starts;
        fuel_j += source->fuel_j;
        electricity_j += source->electricity_j;
    }
    json_add_rounded(result, "starts", starts, 0);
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
    add_yardstick(result, &totals);
    json_add_rounded(result, "valve_moves", totals.moves, 0);
    json_add_rounded(result, "alarms", simulation->alarms, 0);
    add_alarms(cJSON_AddArrayToObject(result, "alarms_raised"), simulation);
    cJSON_AddItemToObject(result, "loops", loops);
    if (model->settings->room.count)
        add_sources(result, simulation);
    return result;
}
