#include "ui/web/api/metrics.h"

#include "ui/web/api/live.h"

#include <stdlib.h>
#include <string.h>

/* Each is a member of the status, or of every item in one of its lists. A name that ends in _total is a counter. */
static const struct metric {
    const char *name, *help;
    const char *list, *label; /* the label is the member that names an item */
    const char *member;
    const char *equals; /* for a text, which then gives 1 or 0 */
    double scale;       /* 0 for none */
} metrics[] = {
    {"running", "1 in the mode run, when the outputs are live.", .member = "mode", .equals = "run"},
    {"revision", "Number of the configuration in force.", .member = "revision"},
    {"uptime_seconds", "Time since the start.", .member = "uptime_s"},
    {"scans_total", "Scans since the start.", .member = "scans"},
    {"late_scans_total", "Scans that were more than 250 ms late.", .member = "late_scans"},
    {"worst_lateness_seconds", "Of any scan since the start.", .member = "worst_lateness_ms", .scale = 0.001},
    {"lost_records_total", "Records and events that found no room.", .member = "lost_records"},
    {"loop_wanted", "What a loop aims at, in its own unit.", "loops", "loop", .member = "wanted"},
    {"loop_measured", "What a loop measures, in its own unit.", "loops", "loop", .member = "measured"},
    {"loop_valve_ratio", "How far a loop's valve is open.", "loops", "loop", "valve", .scale = 0.01},
    {"loop_pump_on", "1 while a loop's pump is on.", "loops", "loop", .member = "pump"},
    {"device_up", "1 while a device answers.", "devices", "device", "state", .equals = "ok"},
    {"device_answers_total", "A device's answers.", "devices", "device", .member = "answers"},
    {"device_errors_total", "Requests to a device that failed.", "devices", "device", .member = "errors"},
    {"server_up", "1 while a server listens.", "servers", "server", "state", .equals = "open"},
    {"server_requests_total", "Requests to a server.", "servers", "server", .member = "requests"},
    {"alarm_active", "Of a standing alarm: 1 while its cause lasts.", "alarms", "alarm", .member = "active"},
    {"alarm_acknowledged", "Of a standing alarm: 1 once acknowledged.", "alarms", "alarm", .member = "acknowledged"},
};

static void write_heading(FILE *out, const char *name, const char *help)
{
    fprintf(out, "# HELP promos_%s %s\n# TYPE promos_%s %s\n", name, help, name,
            strstr(name, "_total") ? "counter" : "gauge");
}

/* `before` is { for the first, and a comma for the others. */
static void write_label(FILE *out, char before, const char *label, const char *value)
{
    fprintf(out, "%c%s=\"", before, label);
    for (; *value; value++) {
        if (strchr("\"\\\n", *value))
            fputc('\\', out);
        fputc(*value == '\n' ? 'n' : *value, out);
    }
    fputc('"', out);
}

static void write_value(FILE *out, double value)
{
    if (isfinite(value))
        fprintf(out, " %.15g\n", value);
    else
        fputs(" NaN\n", out);
}

static void write_sample(FILE *out, const struct metric *metric, const cJSON *item)
{
    const cJSON *member = json_member(item, metric->member);
    if (!member)
        return;
    fprintf(out, "promos_%s", metric->name);
    if (metric->label) {
        write_label(out, '{', metric->label, json_text(item, metric->label));
        fputc('}', out);
    }
    if (metric->equals)
        write_value(out, !strcmp(json_text(item, metric->member), metric->equals));
    else if (cJSON_IsBool(member))
        write_value(out, cJSON_IsTrue(member));
    else
        write_value(out, json_number(item, metric->member) * (metric->scale > 0 ? metric->scale : 1));
}

static void write_status(FILE *out, const cJSON *status)
{
    write_heading(out, "info", "The station's name and version.");
    fputs("promos_info", out);
    write_label(out, '{', "station", json_text(status, "station"));
    write_label(out, ',', "version", json_text(status, "version"));
    fputs("} 1\n", out);
    write_heading(out, "alarms", "Standing alarms.");
    fprintf(out, "promos_alarms %d\n", cJSON_GetArraySize(json_member(status, "alarms")));
    for (const struct metric *metric = metrics; metric < metrics + COUNT(metrics); metric++) {
        const cJSON *list = metric->list ? json_member(status, metric->list) : NULL, *item;
        write_heading(out, metric->name, metric->help);
        if (!metric->list)
            write_sample(out, metric, status);
        cJSON_ArrayForEach(item, list) write_sample(out, metric, item);
    }
}

static void write_points(FILE *out, const struct plant *plant, const double *values)
{
    write_heading(out, "point_value", "A point's value; NaN while it is bad.");
    for (point_id point = 1; point < POINT_COUNT; point++) {
        if (!live_is_listed(plant, point))
            continue;
        fputs("promos_point_value", out);
        write_label(out, '{', "point", point_name(point).text);
        write_label(out, ',', "name", dictionary_name(&plant->dictionary, point).text);
        write_label(out, ',', "unit", plant->dictionary.info[point].unit);
        fputc('}', out);
        write_value(out, values[point]);
    }
}

void api_metrics(struct api *api, struct exchange *exchange)
{
    cJSON *in = cJSON_CreateObject(), *status = live_ask(api, exchange, "status", in).json;
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    write_status(out, status);
    write_points(out, api_plant(api), scanner_values(api->parts->scanner));
    fclose(out);
    cJSON_Delete(status);
    cJSON_Delete(in);
    exchange_send(exchange, STATUS_OK, "text/plain; version=0.0.4; charset=utf-8", text);
}
