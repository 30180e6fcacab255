#include "ui/simulation/simulation.h"
#include "ui/table.h"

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
    static const struct {
        const char *key, *title;
        int decimals;
        bool amount; /* so that a change in per cent means something */
    } rows[] = {
        {"heat_kwh", "Heat, kWh", 0, true},
        {"heating_kwh", "  for the rooms", 0, true},
        {"hot_water_kwh", "  for hot water", 0, true},
        {"stored_kwh", "Left stored, kWh", 0, false},
        {"ideal_kwh", "Ideal, kWh", 0, true},
        {"heat_ratio", "Used, × ideal", 3, false},
        {"room_error", "Room error, K", 2, false},
        {"fuel_kwh", "Fuel, kWh", 0, true},
        {"electricity_kwh", "Electricity, kWh", 0, true},
        {"starts", "Starts of sources", 0, true},
        {"cold_kh", "Cold, Kh", 1, true},
        {"warm_kh", "Warm, Kh", 1, true},
        {"valve_moves", "Valve moves", 0, true},
        {"alarms", "Alarms", 0, true},
    };
    struct table table = {.layout = "lrrrr"};
    print_heading(first);
    table_cell(&table, "%s", "");
    table_cell(&table, "%s", first_name);
    table_cell(&table, "%s", second_name);
    table_titles(&table, "Difference|%");
    for (size_t i = 0; i < COUNT(rows); i++) {
        const double a = json_number(first, rows[i].key), b = json_number(second, rows[i].key);
        if (isnan(a) && isnan(b))
            continue;
        const int decimals = rows[i].decimals;
        table_cell(&table, "%s", rows[i].title);
        table_number(&table, a, decimals);
        table_number(&table, b, decimals);
        if (isnan(b - a)) /* only one has a source */
            table_cell(&table, "-");
        else
            table_cell(&table, "%+.*f", decimals, b - a);
        table_number(&table, rows[i].amount && a >= 1 ? 100 * (b - a) / a : BAD, 1);
    }
    table_print(&table);
    print_line("%s", "");
    print_alarms(first, first_name);
    print_alarms(second, second_name);
    if (!json_member(first, "fit"))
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

static void print_heat(const cJSON *result)
{
    const double heating = json_number(result, "heating_kwh"), stored = json_number(result, "stored_kwh");
    const double error = json_number(result, "room_error"), ratio = json_number(result, "heat_ratio");
    if (isnan(heating))
        return;
    printf("\nHeat: %.0f kWh, of which %.0f kWh for the rooms", json_number(result, "heat_kwh"), heating);
    if (!isnan(error))
        printf(", at a mean room error of %+.2f K", error);
    puts(".");
    if (isnan(ratio))
        return;
    printf("They end with %.0f kWh %s stored than under an ideal controller, so they used %.0f kWh: %.2f × its %.0f "
           "kWh.\n",
           fabs(stored), stored < 0 ? "less" : "more", heating - stored, ratio, json_number(result, "ideal_kwh"));
}

static void print_draws(const cJSON *result)
{
    const cJSON *loop;
    cJSON_ArrayForEach(loop, json_member(result, "loops"))
    {
        if (!isnan(json_number(loop, "draw_peak")))
            print_line("The taps of %s were within 3 K for %.0f %% of their time, and at most %.1f °C.",
                       json_text(loop, "loop"), json_number(loop, "draw_within_3k"), json_number(loop, "draw_peak"));
    }
}

void simulation_print(const cJSON *result)
{
    const double days = json_number(result, "days");
    print_heading(result);
    struct table table = {.layout = "lrrrrrrrrr"};
    table_titles(&table, "Loop|Heat|Error|Lowest|Mean|Highest|Cold|Warm|Moves|Strokes");
    table_titles(&table, "|kWh|K|°C|°C|°C|Kh|Kh|a day|a day");
    const cJSON *loop;
    bool guessed = false;
    cJSON_ArrayForEach(loop, json_member(result, "loops"))
    {
        static const char *const keys[] = {"lowest", "mean", "highest", "cold_kh", "warm_kh"};
        table_cell(&table, "%s %s%s", json_text(loop, "loop"), json_text(loop, "name"),
                   json_flag(loop, "described") ? "" : "*");
        table_number(&table, json_number(loop, "heat_kwh"), 0);
        table_number(&table, json_number(loop, "room_error"), 2);
        for (size_t i = 0; i < COUNT(keys); i++)
            table_number(&table, json_number(loop, keys[i]), 1);
        table_number(&table, json_number(loop, "valve_moves") / days, 0);
        table_number(&table, json_number(loop, "valve_strokes") / days, 1);
        guessed |= !json_flag(loop, "described");
    }
    table_print(&table);
    print_sources(result);
    print_heat(result);
    print_draws(result);
    printf("Alarms raised: %.0f.\n", json_number(result, "alarms"));
    print_alarms(result, NULL);
    puts("Temperatures count outside setbacks. Cold and warm are kelvin-hours over 0.5 K from the setpoint.");
    if (guessed)
        puts("* No [model] section describes this loop's circuit, so a typical one stood in.");
}
