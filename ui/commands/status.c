#include "core/clock.h"
#include "ui/language.h"
#include "ui/remote.h"
#include "ui/table.h"

#include <stdio.h>
#include <string.h>

static const char *shown_text(const cJSON *item, const char *english, const char *translated)
{
    return json_text(item, json_member(item, translated) ? translated : english);
}

static const char *pump_text(const cJSON *loop, bool live)
{
    if (!json_member(loop, "pump"))
        return "";
    if (!json_flag(loop, "pump_confirmed"))
        return "unknown";
    if (!live)
        return "safe";
    return json_flag(loop, "pump") ? "on" : "off";
}

static void add_state(struct table *table, enum language language, const cJSON *loop)
{
    const char *activity = json_text(loop, "activity");
    table_cell(table, "%s%s%s", translate_in(language, "state", json_text(loop, "state")), *activity ? ", " : "",
               *activity ? translate_in(language, "state", activity) : "");
}

static bool any_has(const cJSON *loops, const char *key)
{
    const cJSON *loop;
    cJSON_ArrayForEach(loop, loops)
    {
        if (json_member(loop, key))
            return true;
    }
    return false;
}

/* A bad one shows as such, and one that the loop does not have stays empty. */
static void add_number(struct table *table, const cJSON *loop, const char *key, int decimals)
{
    if (json_member(loop, key))
        table_number(table, json_number(loop, key), decimals);
    else
        table_cell(table, "%s", "");
}

static void print_loops(enum language language, const cJSON *loops, const char *mode)
{
    const bool powers = any_has(loops, "power");
    struct table table = {.layout = powers ? "llrrrlr" : "llrrrl"};
    const cJSON *loop;
    const bool live = !strcmp(mode, "run");
    table_titles(&table, translate(language, "Loop|State|Wanted|Measured|Valve %|Pump"));
    if (powers)
        table_cell(&table, "%s", translate(language, "Power %"));
    cJSON_ArrayForEach(loop, loops)
    {
        table_cell(&table, "%s %s", json_text(loop, "loop"), json_text(loop, "name"));
        if (live)
            add_state(&table, language, loop);
        else
            table_cell(&table, "%s", translate_in(language, "state", mode));
        table_number(&table, json_number(loop, "wanted"), 1);
        table_number(&table, json_number(loop, "measured"), 1);
        if (!json_member(loop, "valve"))
            table_cell(&table, "%s", "");
        else if (isnan(json_number(loop, "valve")))
            table_cell(&table, "%s", translate_in(language, "state", "unknown"));
        else
            table_number(&table, json_number(loop, "valve"), 0);
        table_cell(&table, "%s", translate_in(language, "state", pump_text(loop, live)));
        if (powers)
            add_number(&table, loop, "power", 0);
    }
    putchar('\n');
    table_print(&table);
}

static void print_detected(enum language language, const cJSON *items, const char *name_key)
{
    const cJSON *item;
    cJSON_ArrayForEach(item, items)
    {
        if (*json_text(item, "detected"))
            print_line(translate(language, "Detected on %s: %s"), json_text(item, name_key),
                       json_text(item, "detected"));
    }
}

static void print_devices(enum language language, const cJSON *devices)
{
    struct table table = {.layout = "llllrrl"};
    const cJSON *device;
    table_titles(&table, translate(language, "Device|Driver|Link|State|Errors|Latency ms|Last error"));
    cJSON_ArrayForEach(device, devices)
    {
        static const char *const keys[] = {"device", "driver", "link"};
        for (size_t i = 0; i < COUNT(keys); i++)
            table_cell(&table, "%s", json_text(device, keys[i]));
        table_cell(&table, "%s", translate_in(language, "state", json_text(device, "state")));
        table_number(&table, json_number(device, "errors"), 0);
        table_number(&table, json_number(device, "latency_ms"), 1);
        table_cell(&table, "%s", shown_text(device, "last_error", "last_error_translated"));
    }
    putchar('\n');
    table_print(&table);
    print_detected(language, devices, "device");
}

static void print_mqtt(enum language language, bool connected, const char *error)
{
    putchar('\n');
    if (connected && *error)
        print_line(translate(language, "MQTT: connected, but %s"), error);
    else if (connected)
        print_line("%s", translate(language, "MQTT: connected"));
    else
        print_line(translate(language, "MQTT: not connected. %s"), error);
}

static void print_servers(enum language language, const cJSON *servers)
{
    static const char *const texts[] = {"server", "protocol", "listen", "state"}, *const numbers[] = {"clients",
                                                                                                      "requests",
                                                                                                      "noise_bytes"};
    struct table table = {.layout = "llllrrr"};
    const cJSON *server;
    table_titles(&table, translate(language, "Server|Protocol|Listens at|State|Clients|Requests|Noise bytes"));
    cJSON_ArrayForEach(server, servers)
    {
        for (size_t i = 0; i < COUNT(texts); i++)
            table_cell(&table, "%s", json_text(server, texts[i]));
        for (size_t i = 0; i < COUNT(numbers); i++)
            table_number(&table, json_number(server, numbers[i]), 0);
    }
    putchar('\n');
    table_print(&table);
    print_detected(language, servers, "server");
}

static void print_targets(enum language language, const cJSON *targets)
{
    struct table table = {.layout = "lllrrll"};
    const cJSON *target;
    table_titles(&table, translate(language, "Notify|Kind|State|Queued|Sent|Last sent|Last error"));
    cJSON_ArrayForEach(target, targets)
    {
        table_cell(&table, "%s", json_text(target, "target"));
        table_cell(&table, "%s", json_text(target, "kind"));
        table_cell(&table, "%s", translate_in(language, "state", json_text(target, "state")));
        table_number(&table, json_number(target, "queued"), 0);
        table_number(&table, json_number(target, "sent"), 0);
        table_cell(&table, "%s", json_text(target, "last_sent"));
        table_cell(&table, "%s", shown_text(target, "last_error", "last_error_translated"));
    }
    putchar('\n');
    table_print(&table);
}

static void print_alarms(enum language language, const cJSON *alarms)
{
    struct table table = {.layout = "llll"};
    const cJSON *alarm;
    table_titles(&table, cJSON_GetArraySize(alarms) ? translate(language, "Alarm|Since|State|Text")
                                                    : translate(language, "No alarms.|||"));
    cJSON_ArrayForEach(alarm, alarms)
    {
        table_cell(&table, "%s", json_text(alarm, "alarm"));
        table_cell(&table, "%s", json_text(alarm, "since"));
        table_cell(&table, "%s, %s",
                   json_flag(alarm, "active") ? translate(language, "active") : translate(language, "cleared"),
                   json_flag(alarm, "acknowledged") ? translate(language, "acknowledged") : translate(language, "new"));
        table_cell(&table, "%s", shown_text(alarm, "text", "text_translated"));
    }
    putchar('\n');
    table_print(&table);
}

static void print_status(enum language language, const cJSON *status)
{
    print_line(translate(language, "%s, %s, mode %s, revision %.0f"), json_text(status, "station"),
               json_text(status, "time"), translate_in(language, "state", json_text(status, "mode")),
               json_number(status, "revision"));
    print_line(translate(language, "Up %s; %.0f scans, %.0f late, at worst by %.0f ms"),
               duration_text(json_integer(status, "uptime_s", 0) * SECOND_MS).text, json_number(status, "scans"),
               json_number(status, "late_scans"), json_number(status, "worst_lateness_ms"));
    if (cJSON_GetArraySize(json_member(status, "loops")))
        print_loops(language, json_member(status, "loops"), json_text(status, "mode"));
    if (cJSON_GetArraySize(json_member(status, "devices")))
        print_devices(language, json_member(status, "devices"));
    if (cJSON_GetArraySize(json_member(status, "servers")))
        print_servers(language, json_member(status, "servers"));
    const cJSON *mqtt = json_member(status, "mqtt");
    if (mqtt)
        print_mqtt(language, json_flag(mqtt, "connected"), json_text(mqtt, "error"));
    if (cJSON_GetArraySize(json_member(status, "notify")))
        print_targets(language, json_member(status, "notify"));
    print_alarms(language, json_member(status, "alarms"));
}

static enum exit_status run(const struct arguments *arguments)
{
    enum language language;
    if (!language_choose(arguments, &language))
        return EXIT_USAGE;
    const bool watching = cli_option(arguments, "watch");
    for (;; clock_sleep_ms(SCAN_MS)) {
        cJSON *request = socket_request("status");
        if (!cli_option(arguments, "json"))
            cJSON_AddStringToObject(request, "language", language_names[language]);
        cJSON *status = remote_ask(arguments, request);
        if (!status)
            return EXIT_FAILED;
        if (cli_option(arguments, "json")) {
            json_print(status);
        } else {
            fputs(watching ? "\033[H\033[J" : "", stdout);
            print_status(language, status);
        }
        cJSON_Delete(status);
        if (!watching || fflush(stdout) != 0)
            return EXIT_DONE;
    }
}

const struct command status_command = {
    .name = "status",
    .usage = "",
    .summary = "show the running controller's loops, devices and alarms",
    .options = {{"watch", NULL, "keep showing it, until Ctrl-C"}, STATE_OPTION, JSON_OPTION, LANGUAGE_OPTION},
    .run = run,
};
