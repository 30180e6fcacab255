#include "core/clock.h"
#include "core/readings/readings.h"
#include "core/text.h"
#include "tests/support/check.h"

#include <malloc.h>

static const int64_t six_in_prague = 1768453200; /* 2026-01-15 05:00 UTC */

/* The named series as "hours after six:value unit", and then every problem. */
static const char *read_table(const char *text, const char *name)
{
    static char seen[2000];
    struct problems problems = {.file = ""};
    FILE *file = fmemopen((char *)text, strlen(text), "r");
    clock_use_zone("Europe/Prague");
    struct readings *readings = readings_open(file, "no table", &problems);
    size_t count = 0;
    struct reading_series *series = readings ? readings_series(readings, &count) : NULL;
    *seen = '\0';
    for (size_t i = 0; i < count; i++)
        series[i].wanted = readings_answer_to(readings, i, name);
    for (struct table_reading reading; readings && readings_next(readings, "a number", &reading);)
        text_append(seen, sizeof seen, "%.10g:%s%s ", (double)(reading.time_s - six_in_prague) / 3600,
                    number_text(reading.value).text, reading.unit);
    for (size_t i = 0; i < problems.count; i++)
        text_append(seen, sizeof seen, "%s %d: %s ", problems.items[i].warning ? "warning" : "error",
                    problems.items[i].line, problems.items[i].text);
    readings_close(readings);
    fclose(file);
    problems_free(&problems);
    return text_trim(seen);
}

struct example {
    const char *text, *name, *expected;
};

/* An expectation that ends in … is only the start. */
static void check(const struct example *examples, size_t count)
{
    int wrong = 0;
    for (const struct example *example = examples; example < examples + count; example++) {
        const char *seen = read_table(example->text, example->name), *cut = strstr(example->expected, "…");
        if ((cut ? strncmp(seen, example->expected, (size_t)(cut - example->expected))
                 : strcmp(seen, example->expected)) != 0) {
            print_error("%s\ngave: %s\nnot:  %s\n\n", example->text, seen, example->expected);
            wrong++;
        }
    }
    assert_int_equal(wrong, 0);
}

static void every_spelling_of_a_time_is_the_same_moment(void **state)
{
    const char *times[] = {"2026011506",
                           "202601150600",
                           "20260115060000",
                           "20260115T050000Z",
                           "20260115 06:00",
                           "2026011506:00",
                           "2026011506.0",
                           "2,026,011,506",
                           "2.026011506E+09",
                           "1768453200",
                           "1768453200000",
                           "46037,25",
                           "46037.25000",
                           "15.1.26 6:00",
                           "1/15/26 6:00 AM",
                           "15-Jan-2026 06:00",
                           "15-JAN-26 06:00",
                           "Jan 15, 2026, 6:00 AM",
                           "January 15th, 2026 at 6 am",
                           "Thu, 15 Jan 2026 05:00:00 GMT",
                           "Thu Jan 15 06:00:00 CET 2026",
                           "15. ledna 2026 6:00",
                           "čtvrtek 15. 1. 2026 6:00",
                           "15. Januar 2026, 06:00 Uhr",
                           "15.I.2026 6:00",
                           "2026-01-15T06",
                           "2026-01-15 07:00:00+02",
                           "2026-01-15 00:00 -0500",
                           "2026-01-15 08:00 UTC+3",
                           "2026-Jan-15 06:00"};
    for (size_t i = 0; i < COUNT(times); i++) {
        char *text = allocate_text("time;v\n%s;1\n", times[i]);
        check(&(struct example){text, "v", "0:1"}, 1);
        free(text);
    }
}

static void a_time_may_be_split_over_columns(void **state)
{
    const struct example examples[] = {
        {"year,month,day,hour,v\n2026,1,15,6,1\n2026,1,15,24,2\n", "v", "0:1 18:2"},
        {"v;Den;Měsíc;Rok;Hodina;Minuta\n1;15;1;2026;6;30\n", "v", "0.5:1"},
        {"Jahr;Monat;Tag;Stunde (UTC);v\n2026;Jan;15;5;1\n", "v", "0:1"},
        {"#YY MM DD hh mm v\n2026 01 15 06 30 1\n", "v", "0.5:1"},
        {"Rok;Měsíc;Den;Čas;v\n2026;1;15;7:00;1\n", "v", "1:1"},
        {"Uhrzeit;Datum;v\n06.30;15.01.2026;1\n", "v", "0.5:1"},
        {"date,hour,min,max\n2026-01-15,6,1,2\n", "min", "0:1"},
        {"date,time,v\n20260115,0630,1\n", "v", "0.5:1"},
        {"Date;Time;v\n46037;0,25;1\n46037;0,29167;2\n", "v", "0:1 1:2"},
        {"2026-01-15,6,1,80\n2026-01-15,7,2,80\n2026-01-15,8,3,80\n", "3", "0:1 1:2 2:3"},
        {"time v\n1/15/2026 6:00 PM -12,5\n", "v", "12:-12.5"},
        {"time v\n2026-01-15T05:00Z -1,5\n", "v", "0:-1.5"},
        {"time;v;note\n2026-01-15 06:00;-4;UTC\n", "v", "0:-4"},
        {"date,v,w\n2026-01-15,-10,80\n", "v", "-6:-10"},
        {"rok;měsíc;1.;2.;3.;4.;5.;6.;7.;8.;9.;10.;11.;12.;13.;14.;15.;16.;17.;18.;19.;20.;21.;22.;23.;24.;25.;26.;27.;"
         "28.;29.;30.;31.\n2026;02;-1,5;2;3\n",
         "3", "402:-1.5 426:2 450:3 474:bad…"},
    };
    check(examples, COUNT(examples));
}

static void ten_digits_are_a_date_only_if_most_rows_are(void **state)
{
    const struct example examples[] = {
        /* As Unix time, 2026011506 is 257558306 s after six. */
        {"2026011506,1\n2026015106,2\n2026018706,3\n", "2", "71543.97389:1 71544.97389:2 71545.97389:3"},
        {"t,v\n2026013206,1\n2026011506,2\n2026011507,3\n", "v", "0:2 1:3 error 2: \"2026013206\" is not a time…"},
    };
    check(examples, COUNT(examples));
}

static void a_stated_zone_is_used(void **state)
{
    const struct example examples[] = {
        {"STATIONS_ID;MESS_DATUM;v;eor\n  7;202601150510;  1.0;eor\n", "v", "0.1666666667:1"},
        {"STATIONS_ID;MESS_DATUM;v;eor\n  7;20260115;  1.0;eor\n", "v", "-6:1"},
        {"a,utc_offset_seconds,timezone\n1,7200,Europe/Prague\n\ntime,v\n2026-01-15T07:00,1\n", "v", "0:1"},
        {"a,utc_offset_seconds,timezone\n1,7200,Europe/Prague\n\ntime,v\n1768453200,1\n", "v", "0:1"},
        {"# Time zone: America/New_York\ntime,v\n2026-01-15 00:00,1\n2026-07-15 00:00,2\n", "v", "0:1 4343:2"},
        {"Zeitzone;MEZ\nZeit;v\n15.7.2026 6:00;1\n", "v", "4344:1"},
        {"Časové pásmo: SEČ/SELČ\nČas;v\n15.7.2026 6:00;1\n", "v", "4343:1"},
        {"timezone,utc_offset_seconds\nEurope/Prague,7200\n\ntime,v\n2026-01-15T07:00,1\n", "v", "0:1"},
        {"a,utc_offset_seconds\n1,7.200\n\ntime,v\n2026-01-15T06:00,1\n", "v", "0:1 error 1: cannot read the offset…"},
        {"All times are UTC\n2026-01-15 05:00,1\n", "2", "0:1"},
        {"\"Date Time, GMT+02:00\",v\n2026-01-15 07:00,1\n", "v", "0:1"},
        {"time,v\nUTC,°C\n2026-01-15 05:00,1\n", "v", "0:1°C"},
        {"Export time 10:00 UTC\nZone;2\ntime;v\n2026-01-15 06:00;1\n", "v", "0:1"},
        {"# UTC\ntime,v\n2026-01-15 05:00,1\n", "v", "0:1"},
        {"Údaje jsou v UTC+2\nČas;v\n2026-01-15 07:00;1\n", "v", "0:1"},
        {"Download time: 10:00 UTC\nData until 10:00 UTC\ntime;v\n2026-01-15 06:00;1\n", "v", "0:1"},
        {"Produkt_Code,SDO_ID,Zeitstempel,Wert\nOBS_DEU_PT1H_T2M,433,2026-01-15T05:00:00,1\n", "wert", "0:1"},
        {"location_id,utc_offset_seconds\n0,3600\n1,-18000\n\nlocation_id,time,v\n0,2026-01-15T06:00,1\n", "v",
         "0:1 error 3: the places have different offsets…"},
        {"timezone: Mars\ntime,v\n2026-01-15 06:00,1\n", "v", "0:1 warning 1: the zone in…"},
    };
    check(examples, COUNT(examples));
}

static void what_surrounds_the_data_is_passed_over(void **state)
{
    const struct example examples[] = {
        {"Přístroj;Začátek;Konec;Výška\nA;01.01.1961;31.05.2012;6\nB;01.06.2012;31.12.2026;6\n\nDATA\n"
         "Rok;Měsíc;Den;Hodnota;Příznak\n2026;01;15;-,4;\n",
         "hodnota", "-6:-0.4"},
        {"Exported;2026-02-20\n\n1;2026-01-15 06:00\n", "1", "0:1"},
        {"Exported 2026-01-20 by logger 7\n2026-01-15 06:00,1\n2026-01-15 07:00,2\n", "2", "0:1 1:2"},
        {"t;v;w\n;[deg F];kWh\n2026-01-15 06:00;1;2\nCelkem;;2\nPrůměr;1;2\n", "v", "0:1°F"},
        {"time,\"v\n(°C)\"\n2026-01-15 06:00,1\n2026-01-15 07:00,x\n", "v", "0:1°C error 4: \"x\" is not a number…"},
        {"time,v\n2026-01-15 06:00,1\n\ntime,v\n# note\n2026-01-15 07:00,2\n", "v", "0:1 1:2"},
        {"Unit;°F\n\nTime;Value\n2026-01-15 06:00;1\n", "value", "0:1°F"},
        {"time,outdoor_temp_f\n2026-01-15 06:00,1\n", "2", "0:1°F"},
        {"time,v\n2026-01-15 06:00,1\n,1\n", "v", "0:1 warning 3:…"},
        {"time,v\n2026-01-15 06:00,9\n\ntime,v,w\n2026-01-15 06:00,1,0\n2026-01-15 "
         "07:00,2,0\n\ntime,max\n2026-01-15,7\n",
         "v", "0:1 1:2 warning 2: this table is passed over for the longer one on line 5 warning 8: another table…"},
    };
    check(examples, COUNT(examples));
}

static void a_gap_is_handed_out_and_anything_else_is_reported(void **state)
{
    const struct example examples[] = {
        {"time;v\n2026011506;unavailable\n2026011507;-999\n2026011508;#NV\n2026011509;\n2026011510;on\n", "v",
         "0:bad 1:bad 2:bad 3:bad 4:1"},
        {"time;v\n2026011506;1.234,5 kWh\n2026011507;1.235\n2026011508;1 236,5\n", "v", "0:1234.5kWh 1:1235 2:1236.5"},
        {"time;v;t\n2026011506;1.200;20,5\n2026011507;950;21\n", "v", "0:1200 1:950"},
        {"time,v,t\n2026011506,\"1,200\",0.125\n2026011507,\"1,200,300\",21\n", "v", "0:1200 1:1200300"},
        {"time;v;t\n2026011506;1,200;20,5\n2026011507;950;21\n", "v", "0:1.2 1:950"},
        {"time;v;t\n2026011506;1.200;20,5\n2026011507;1.25;21\n", "v", "0:1.2 1:1.25"},
        {"time;v\n15.1.2026 6:00;1,200\n", "v", "0:1.2"},
        {"time,v\n2026011506,#DIV/0!\n2026011507,#NÁZEV?\n2026011508,Err:502\n2026011509,-inf\n2026011510,2\n", "v",
         "0:bad 1:bad 2:bad 3:bad 4:2"},
        {"time;v\n2026011506;PRAVDA\n2026011507;NEPRAVDA\n2026011508;WAHR\n2026011509;vyp\n", "v", "0:1 1:0 2:1 3:0"},
        {"time,v\n2026-01-15 06:00,####\n2026-01-15 07:00,2\n", "v", "1:2 error 2: \"####\" is not a number…"},
        {"time,v\n2026-01-15 06:00,1O\n2026-01-15 07:00,2\n", "v", "1:2 error 2: \"1O\"…"},
        {"time,v\n2026-01-32 06:00,1\n2026-01-15 07:00,2\n", "v", "1:2 error 2: \"2026-01-32 06:00\" is not a time…"},
        {"2026-01-15 06:00;1\nsensor;restarted\n2026-01-15 07:00;2\n2026-01-15 08:00;3\n", "2",
         "0:1 1:2 2:3 error 2:…"},
        {"year,month,day,v\n2026,2,30,1\n", "v", "error 2: \"2026 2 30\" is not a time…"},
        {"year,month,day,v\n2026,2,30,1\n2026,1,15,2\n", "v", "-6:2 error 2: \"2026 2 30\" is not a time…"},
        {"time,v\n26/01/15,1\n26/01/16,2\n", "v", "error 2: \"26/01/15\" could be day or year first…"},
        {"time;v\n2,02601E+09;1\n2,02601E+09;2\n", "v", "error 0: no table"},
    };
    check(examples, COUNT(examples));
}

static void sensors_in_one_column_are_kept_apart(void **state)
{
    const struct example examples[] = {
        {"entity_id,state,last_changed\nsensor.a,1,2026-01-15T05:00:00Z\nsensor.b,2,2026-01-15T06:00:00Z\n", "sensor.b",
         "1:2"},
        {"STATION,ELEMENT,TIMEFUNC,DT,VALUE,FLAG,QUALITY,\n0-1,T,07:00,2026-01-15T06:00Z,1,,0.0,\n"
         "0-1,T,AVG,2026-01-15T00:00Z,2,,0.0,\n0-1,H,AVG,2026-01-15T00:00Z,80,,0.0,\n",
         "T AVG VALUE", "-5:2"},
        {"station;time;v\n2;2026011506;1\n3;2026011506;2\n", "3", "0:2"},
        {"2026011506,n,1\n2026011506,s,2\n2026011507,n,3\n2026011507,s,4\n", "s", "0:2 1:4"},
        {"2026011506,n,1\n2026011509,n,2\n2026011507,s,3\n2026011508,s,4\n", "s", "1:3 2:4"},
        {"id,time,v\n1,2026011506,1\n2,2026011506,2\n1,2026011507,3\n2,2026011507,4\n", "2 v", "0:2 1:4"},
        {"time,čidlo,v,unit\n2026011506,a,1,°F\n2026011506,b,x,%\n", "a v", "0:1°F"},
        /* Each has its own first pass of the hour that comes twice, which begins 6787 h after six. */
        {"time,sensor,v\n2026102502,a,1\n2026102502,b,2\n2026102502,a,3\n2026102502,b,4\n", "b", "6787:2 6788:4"},
    };
    check(examples, COUNT(examples));
}

static void sensors_that_report_in_no_order_are_kept_apart_under_any_title(void **state)
{
    const struct {
        const char *title, *labels[2];
        double apart;
        size_t sensors;
    } cases[] = {
        {"source", {"north", "room"}, 25, 2}, {"sensor", {"1", "2"}, 25, 2},     {"Název čidla", {"a", "b"}, 0, 2},
        {"sky", {"fog", "sun"}, 0.5, 1},      {"status", {"ok", "lost"}, 90, 1},
    };
    const char *order = "00101110010001101001";
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct problems problems = {.file = ""};
        FILE *file = tmpfile();
        fprintf(file, "time,%s,value\n", cases[i].title);
        for (int row = 0; order[row]; row++) {
            const int label = order[row] - '0';
            fprintf(file, "2026-01-15 06:%02d,%s,%.1f\n", row, cases[i].labels[label],
                    0.2 * row + label * cases[i].apart);
        }
        struct readings *readings = readings_open(file, "no table", &problems);
        REQUIRE(readings_sensor_count(readings) == cases[i].sensors, "%s", cases[i].title);
        readings_close(readings);
        fclose(file);
    }
}

static void a_long_file_in_utf_16_is_read_whole_in_constant_memory(void **state)
{
    enum { ROWS = 30000 };
    FILE *file = tmpfile();
    for (int row = 0; row < ROWS; row++) {
        char line[64];
        text_format(line, sizeof line, "%d;%d\r\n", 1700000000 + 600 * row, row);
        for (const char *at = line; *at; at++)
            fwrite((const char[]){*at, 0}, 1, 2, file);
    }
    const size_t before = mallinfo2().uordblks;
    struct problems problems = {.file = ""};
    struct readings *readings = readings_open(file, "no table", &problems);
    size_t count;
    int rows = 0;
    readings_series(readings, &count)->wanted = true;
    for (struct table_reading reading; readings_next(readings, "a number", &reading); rows++)
        REQUIRE(reading.line == rows + 1 && reading.value == rows && reading.time_s == 1700000000 + 600 * rows,
                "row %d", rows);
    assert_true(mallinfo2().uordblks < before + (size_t)400 * 1024);
    assert_int_equal(rows, ROWS);
    assert_int_equal(problems.count, 0);
    readings_close(readings);
    fclose(file);
}

RUN_TESTS(TEST(every_spelling_of_a_time_is_the_same_moment), TEST(a_time_may_be_split_over_columns),
          TEST(ten_digits_are_a_date_only_if_most_rows_are), TEST(a_stated_zone_is_used),
          TEST(what_surrounds_the_data_is_passed_over), TEST(a_gap_is_handed_out_and_anything_else_is_reported),
          TEST(sensors_in_one_column_are_kept_apart),
          TEST(sensors_that_report_in_no_order_are_kept_apart_under_any_title),
          TEST(a_long_file_in_utf_16_is_read_whole_in_constant_memory))
