#include "core/clock.h"
#include "sim/weather/parse.h"
#include "sim/weather/weather.h"
#include "tests/support/check.h"

static const int64_t six_in_prague = 1768453200; /* 2026-01-15 05:00 UTC */

/* Returns the first error, or "". */
static const char *parse(struct weather *weather, const char *text, const char *column)
{
    static struct error error;
    struct problems problems = {.file = "w"};
    char *copy = duplicate(text);
    clock_use_zone("Europe/Prague");
    weather_parse(weather, copy, column, &problems);
    problems_first(&problems, &error);
    problems_free(&problems);
    free(copy);
    return error.text;
}

static void every_spelling_of_one_table_gives_the_same_weather(void **state)
{
    const char *tables[] = {
        "2026-01-15 06:00,-1.5\n2026-01-15 08:00,2.5\n",
        "time,temp\n2026-01-15T08:00:00,2.5\n2026-01-15T06:00:00,-1.5",
        "Teplota;Čas\n-1,5;15.1.2026 6:00\n;\n2,5;15. 1. 2026 8:00\n",
        "Logger 7\nExported;2026-02-01\n\nNo;Date;Time;Humidity;Temperature\n1;15.01.2026;06:00;80;-1,5 °C\n"
        "2;15.01.2026;07:00;81;\n3;15.01.2026;08:00;82;2,5 °C\n",
        "\"when\",\"room temp\",\"outdoor temp\"\n\"1/15/2026 6:00 AM\",21,\"-1,5\"\n\"1/15/2026 8:00 "
        "AM\",21,\"2,5\"\n",
        "15/01/2026 06:00\t-1.5\n15/01/2026 07:00\t-999\n15/01/2026 08:00\t2.5\n",
        "2026/01/15 06:00  -1,5\n2026/01/15 08:00   2,5\n",
        "2026-01-15T05:00:00Z,-1.5\n2026-01-15T09:00:00+02:00,2.5\n",
        "unix,°F\n1768453200,29.3\n1768460400,36.5\n",
        "time,temp\n,K\n2026-01-15 06:00,271.65\n2026-01-15 07:00,3276.7\n2026-01-15 08:00,275.65\n",
        "STATIONS_ID;MESS_DATUM;  QN;PP_10;TT_10;TM5_10;RF_10;TD_10;eor\n  7;202601150500;  3;  -999;  -1.5;  -3.0;  "
        "80;  -4;eor\n"
        "  7;202601150700;  3;  -999;  2.5;  1.0;  80;  -4;eor\n",
        "STATION,ELEMENT,DT,VALUE,FLAG,QUALITY,\n0-1,T,2026-01-15T05:00Z,-1.5,,0.0,\n0-1,T,2026-01-15T07:00Z,2.5,,0.0,"
        "\n",
        "timezone: "
        "UTC\nyear,month,day,hour,temp,temp_source,rhum\n2026,1,15,5,-1.5,metar,80\n2026,1,15,7,2.5,metar,80\n",
        "time,dew_point_2m (°C),temperature_2m (°C),apparent_temperature "
        "(°C)\n1768453200,-4,-1.5,-6\n1768460400,-4,2.5,0\n",
        "entity_id,state,last_changed\nsensor.t,unknown,2026-01-15T04:00:00.000Z\nsensor.t,-1.5,2026-01-15T05:00:00."
        "000Z\n"
        "sensor.t,2.5,2026-01-15T07:00:00.000Z\n",
        "time,Outdoor humidity,Ambient\n2026-01-15 06:00,45,-1.5\n2026-01-15 08:00,45,2.5\n",
        "STATIONS_ID;MESS_DATUM;QN_8;TF_STD;TT_STD;eor\n7;2026011505;3;-3;-1.5;eor\n7;2026011507;3;1;2.5;eor\n",
        "id,time,sky,temp\n1,2026-01-15 06:00,fog,-1.5\n2,2026-01-15 07:00,sun,0.5\n3,2026-01-15 08:00,fog,2.5\n",
    };
    for (size_t i = 0; i < COUNT(tables); i++) {
        struct weather weather;
        REQUIRE(!*parse(&weather, tables[i], NULL), "refused: %s", tables[i]);
        assert_near(weather_at(&weather, six_in_prague + 1800).value[WEATHER_TEMPERATURE], -0.5, 1e-9);
        weather_free(&weather);
    }
}

static void what_is_ambiguous_or_wrong_is_refused_with_its_line(void **state)
{
    const char *cases[][2] = {
        {"01/02/2026 06:00,1\n02/02/2026 06:00,2\n", "w:1: \"01/02/2026 06:00\" could be day or month first"},
        {"t,a,b\n2026-01-15,1,2\n2026-01-16,1,2\n", "w:2: cannot tell which column"},
        {"time,temp\n2026-01-15,1,5\n2026-01-16,2,5\n", "w:2: more fields than columns"},
        {"2026-01-15,1\n2026-01-16,warm\n", "w:2: \"warm\" is not a temperature"},
        {"2026-01-15,1\n2026-01-32,1\n", "w:2: \"2026-01-32\" is not a time"},
        {"entity_id,state,last_changed\nsensor.outdoor,1,2026-01-15T05:00Z\nsensor.room,2,2026-01-15T06:00Z\n",
         "w:2: the rows are of 2 sensors; give --column as one of: sensor.outdoor, sensor.room"},
        {"time,rain (mm)\n2026-01-15,1\n2026-01-16,1\n", "w:2: \"1\" in mm is not a temperature"},
        {"date,tavg,tmin,snow\n2026-01-15,,-8,10\n2026-01-16,,-8,10\n", "fewer than two temperatures"},
        {"time,Outlet temp,Ambient temp\n2026-01-15,45,1\n2026-01-16,45,1\n", "w:2: cannot tell which column"},
        {"hello\n", "neither an EPW file"},
        {"LOCATION,a,,,,,50,15,1,0\nDATA PERIODS,1,1\n2000,1,1,1,0,?,3\n", "w:3: the row has 7 fields"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct weather weather;
        const char *error = parse(&weather, cases[i][0], NULL);
        assert_contains(error, cases[i][1]);
        weather_free(&weather);
    }
}

static void the_hour_that_comes_twice_is_told_apart_by_the_order_of_rows(void **state)
{
    struct weather weather;
    assert_string_equal(
        parse(&weather, "t;a;b\n25.10.2026 1:30;0;1\n25.10.2026 2:30;0;2\n25.10.2026 2:30;0;3\n25.10.2026 3:30;0;4\n",
              "b"),
        "");
    for (int hour = -1; hour <= 2; hour++)
        assert_near(weather_at(&weather, 1792888200 + hour * 3600).value[WEATHER_TEMPERATURE], 2 + hour, 1e-9);
    weather_free(&weather);
}

static void a_thermostat_in_the_same_export_does_not_hide_the_sensor(void **state)
{
    struct weather weather;
    const char *table = "entity_id,state,last_changed,current_temperature,temperature\n"
                        "climate.room,heat,2026-01-15T05:00:00.000Z,21,22\n"
                        "sensor.outdoor,-4,2026-01-15T05:00:00.000Z\nsensor.outdoor,-2,2026-01-15T06:00:00.000Z\n";
    assert_string_equal(parse(&weather, table, "sensor.outdoor"), "");
    assert_near(weather_at(&weather, six_in_prague).value[WEATHER_TEMPERATURE], -4, 1e-9);
    weather_free(&weather);
}

static void daily_means_are_chosen_over_extremes_and_cover_their_last_day(void **state)
{
    const char *tables[] = {
        "STATIONS_ID;MESS_DATUM;QN_4;TXK;TMK;TNK;eor\n7;20260115;3;9;1;-9;eor\n7;20260116;3;9;5;-9;eor\n",
        "date,tavg,tmin,tmax,prcp\n2026-01-15 00:00:00,1,-9,9,0\n2026-01-16 00:00:00,5,-9,9,0\n",
        "time,temperature_2m_max (°C),temperature_2m_mean (°C)\n2026-01-15,9,1\n2026-01-16,9,5\n",
    };
    const int64_t midnight_s = six_in_prague - 6 * 3600;
    for (size_t i = 0; i < COUNT(tables); i++) {
        struct weather weather;
        struct error error;
        assert_string_equal(parse(&weather, tables[i], NULL), "");
        assert_near(weather_at(&weather, six_in_prague).value[WEATHER_TEMPERATURE], 2, 1e-9);
        assert_true(weather_covers(&weather, midnight_s, midnight_s + 2 * DAY_S, &error));
        assert_false(weather_covers(&weather, midnight_s, midnight_s + 3 * DAY_S, &error));
        weather_free(&weather);
    }
}

RUN_TESTS(TEST(a_thermostat_in_the_same_export_does_not_hide_the_sensor),
          TEST(daily_means_are_chosen_over_extremes_and_cover_their_last_day),
          TEST(every_spelling_of_one_table_gives_the_same_weather),
          TEST(what_is_ambiguous_or_wrong_is_refused_with_its_line),
          TEST(the_hour_that_comes_twice_is_told_apart_by_the_order_of_rows))
