#include "core/clock.h"
#include "ui/remote.h"
#include "ui/table.h"

#include <stdio.h>
#include <string.h>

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

static void print_loops(const cJSON *loops, const char *mode)
{
    struct table table = {.layout = "llrrrl"};
    const cJSON *loop;
    const bool live = !strcmp(mode, "run");
    table_titles(&table, "Loop|State|Wanted|Measured|Valve %|Pump");
    cJSON_ArrayForEach(loop, loops)
    {
        table_cell(&table, "%s %s", json_text(loop, "loop"), json_text(loop, "name"));
        table_cell(&table, "%s", live ? json_text(loop, "state") : mode);
        table_number(&table, json_number(loop, "wanted"), 1);
        table_number(&table, json_number(loop, "measured"), 1);
        if (!json_member(loop, "valve"))
            table_cell(&table, "%s", "");
        else if (isnan(json_number(loop, "valve")))
            table_cell(&table, "unknown");
        else
            table_number(&table, json_number(loop, "valve"), 0);
        table_cell(&table, "%s", pump_text(loop, live));
    }
    putchar('\n');
    table_print(&table);
}

static void print_detected(const cJSON *items, const char *name_key)
{
    const cJSON *item;
    cJSON_ArrayForEach(item, items)
    {
        if (*json_text(item, "detected"))
            print_line("Detected on %s: %s", json_text(item, name_key), json_text(item, "detected"));
    }
}

static void print_devices(const cJSON *devices)
{
    struct table table = {.layout = "llllrrl"};
    const cJSON *device;
    table_titles(&table, "Device|Driver|Link|State|Errors|Latency ms|Last error");
    cJSON_ArrayForEach(device, devices)
    {
        static const char *const keys[] = {"device", "driver", "link", "state"};
        for (size_t i = 0; i < COUNT(keys); i++)
            table_cell(&table, "%s", json_text(device, keys[i]));
        table_number(&table, json_number(device, "errors"), 0);
        table_number(&table, json_number(device, "latency_ms"), 1);
        table_cell(&table, "%s", json_text(device, "last_error"));
    }
    putchar('\n');
    table_print(&table);
    print_detected(devices, "device");
}

static void print_mqtt(bool connected, const char *error)
{
    putchar('\n');
    if (connected)
        print_line("MQTT: connected%s%s", *error ? ", but " : "", error);
    else
        print_line("MQTT: not connected. %s", error);
}

static void print_servers(const cJSON *servers)
{
    static const char *const texts[] = {"server", "protocol", "listen", "state"}, *const numbers[] = {"clients",
                                                                                                      "requests",
                                                                                                      "noise_bytes"};
    struct table table = {.layout = "llllrrr"};
    const cJSON *server;
    table_titles(&table, "Server|Protocol|Listens at|State|Clients|Requests|Noise bytes");
    cJSON_ArrayForEach(server, servers)
    {
        for (size_t i = 0; i < COUNT(texts); i++)
            table_cell(&table, "%s", json_text(server, texts[i]));
        for (size_t i = 0; i < COUNT(numbers); i++)
            table_number(&table, json_number(server, numbers[i]), 0);
    }
    putchar('\n');
    table_print(&table);
    print_detected(servers, "server");
}

static void print_alarms(const cJSON *alarms)
{
    struct table table = {.layout = "llll"};
    const cJSON *alarm;
    table_titles(&table, cJSON_GetArraySize(alarms) ? "Alarm|Since|State|Text" : "No alarms.|||");
    cJSON_ArrayForEach(alarm, alarms)
    {
        table_cell(&table, "%s", json_text(alarm, "alarm"));
        table_cell(&table, "%s", json_text(alarm, "since"));
        table_cell(&table, "%s, %s", json_flag(alarm, "active") ? "active" : "cleared",
                   json_flag(alarm, "acknowledged") ? "acknowledged" : "new");
        table_cell(&table, "%s", json_text(alarm, "text"));
    }
    putchar('\n');
    table_print(&table);
}

static void print_status(const cJSON *status)
{
    print_line("%s, %s, mode %s, revision %.0f", json_text(status, "station"), json_text(status, "time"),
               json_text(status, "mode"), json_number(status, "revision"));
    print_line("Up %s; %.0f scans, %.0f late, at worst by %.0f ms",
               duration_text(json_integer(status, "uptime_s", 0) * SECOND_MS).text, json_number(status, "scans"),
               json_number(status, "late_scans"), json_number(status, "worst_lateness_ms"));
    if (cJSON_GetArraySize(json_member(status, "loops")))
        print_loops(json_member(status, "loops"), json_text(status, "mode"));
    if (cJSON_GetArraySize(json_member(status, "devices")))
        print_devices(json_member(status, "devices"));
    if (cJSON_GetArraySize(json_member(status, "servers")))
        print_servers(json_member(status, "servers"));
    const cJSON *mqtt = json_member(status, "mqtt");
    if (mqtt)
        print_mqtt(json_flag(mqtt, "connected"), json_text(mqtt, "error"));
    print_alarms(json_member(status, "alarms"));
}

static enum exit_status run(const struct arguments *arguments)
{
    const bool watching = cli_option(arguments, "watch");
    for (;; clock_sleep_ms(SCAN_MS)) {
        cJSON *status = remote_ask(arguments, socket_request("status"));
        if (!status)
            return EXIT_FAILED;
        if (cli_option(arguments, "json")) {
            json_print(status);
        } else {
            fputs(watching ? "\033[H\033[J" : "", stdout);
            print_status(status);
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
    .options = {{"watch", NULL, "keep showing it, until Ctrl-C"}, STATE_OPTION, JSON_OPTION},
    .run = run,
};
