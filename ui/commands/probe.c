#include "core/json.h"
#include "core/text.h"
#include "io/condition.h"
#include "io/links/wire.h"
#include "ui/cli.h"
#include "ui/commands/scan.h"
#include "ui/simulation/project.h"
#include "ui/table.h"

#include <signal.h>
#include <stdlib.h>

/* A PCIO-01 needs this long to go round its inputs. */
enum { LONGEST_ROUND_MS = 4500 };

static bool has_every_input(const struct poll *poll)
{
    for (int i = 0; i < poll->device->point_count; i++)
        if (point_has(poll->device->points[i], TRAIT_INPUT) && !poll->field->input[poll->device->points[i]].count)
            return false;
    return true;
}

static bool read_once(struct polled *polled)
{
    const int64_t from_ms = clock_monotonic_ms();
    const struct poll *poll = &polled->poll;
    for (;; clock_sleep_ms(SCAN_MS)) {
        const bool answered = poller_poll(polled, clock_monotonic_ms());
        const bool unfinished = answered && poll->device->driver->on_bus && !has_every_input(poll);
        if ((!unfinished && !poll->repeat_soon) || clock_monotonic_ms() - from_ms >= LONGEST_ROUND_MS)
            return answered;
    }
}

static void add_points(cJSON *points, const struct plant *plant, const struct poll *poll)
{
    for (int i = 0; i < poll->device->point_count; i++) {
        const point_id point = poll->device->points[i];
        const struct reading *reading = &poll->field->input[point];
        const struct channel *channel = &plant->io.channel[point];
        if (!point || !reading->count)
            continue;
        const double sample = reading->sample[reading->count - 1];
        cJSON *item = json_append_object(points);
        cJSON_AddStringToObject(item, "point", point_name(point).text);
        cJSON_AddStringToObject(item, "name", dictionary_title(&plant->dictionary, point).text);
        cJSON_AddStringToObject(item, "address", channel->quantity ? channel->quantity : channel->address);
        cJSON_AddNumberToObject(item, "raw", is_bad(poll->raw[point]) ? sample : poll->raw[point]);
        cJSON_AddNumberToObject(item, "value", io_convert(channel, point, sample));
        cJSON_AddStringToObject(item, "unit", plant->dictionary.info[point].unit);
    }
}

static void print_result(const cJSON *result)
{
    struct table table = {.layout = "llrrl"};
    const cJSON *point;
    table_titles(&table, "Point|Address|Raw|Value|Unit");
    cJSON_ArrayForEach(point, json_member(result, "points"))
    {
        table_cell(&table, "%s", json_text(point, "name"));
        table_cell(&table, "%s", json_text(point, "address"));
        table_cell(&table, "%s", number_text(json_number(point, "raw")).text);
        table_cell(&table, "%s", number_text(json_number(point, "value")).text);
        table_cell(&table, "%s", json_text(point, "unit"));
    }
    table_print(&table);
    puts(json_text(result, "notes"));
}

static bool probe(const struct plant *plant, const struct device *device, cJSON *result, bool quiet)
{
    struct wire *wire =
        wire_create(&(struct io_config){.io = &plant->io, .dictionary = &plant->dictionary}, device->line, -1);
    struct polled *polled = wire->poller.devices;
    double raw[PHYSICAL_END];
    char link[200], notes[PROBE_NOTES_SIZE] = "";
    while (polled->poll.device != device)
        polled++;
    for (int i = 0; i < PHYSICAL_END; i++)
        raw[i] = BAD;
    polled->poll.raw = raw;
    polled->poll.notes = notes;
    wire->line.trace = quiet ? NULL : stdout;
    endpoint_describe(&device->link, link, sizeof link);
    if (!quiet)
        print_line("[%s] %s, %s", device->section->title, device->driver->name, link);
    const bool answered = device->link.transport == TRANSPORT_EMULATED
                              ? FAIL(&polled->poll.error, "it is emulated, so there is nothing to probe")
                              : read_once(polled);
    const char *trouble = answered ? polled->poll.trouble.text : polled->poll.error.text;
    cJSON_AddStringToObject(result, "device", device->name);
    cJSON_AddBoolToObject(result, "answered", answered);
    cJSON_AddStringToObject(result, "error", trouble);
    cJSON_AddStringToObject(result, "notes", notes);
    cJSON_AddStringToObject(result, "detected", polled->poll.detected.text);
    add_points(cJSON_AddArrayToObject(result, "points"), plant, &polled->poll);
    if (answered && !quiet)
        print_result(result);
    if (*polled->poll.detected.text && !quiet)
        print_line("Detected: %s", polled->poll.detected.text);
    fflush(stdout);
    const bool sound = !*trouble;
    if (!sound)
        complain("promos: [%s]: %s", device->section->title, trouble);
    wire_free(wire);
    return sound;
}

static enum exit_status probe_plant(const struct arguments *arguments, const struct plant *plant)
{
    struct nearest nearest = {.word = arguments->count > 1 ? arguments->words[1] : ""};
    cJSON *result = cJSON_CreateObject(), *devices = cJSON_AddArrayToObject(result, "devices");
    bool sound = true;
    for (const struct device *device = plant->io.devices; device < plant->io.devices + plant->io.device_count;
         device++) {
        /* Requests that write are passed over, unless one is named. */
        if (!*nearest.word ? !device->sources[0] : text_is(nearest.word, device->name))
            sound &= probe(plant, device, json_append_object(devices), cli_option(arguments, "json"));
        nearest_offer(&nearest, device->name);
    }
    if (!cJSON_GetArraySize(devices))
        complain("promos: the plant has no device %s%s", *nearest.word ? nearest.word : "at all",
                 nearest_hint(&nearest));
    else if (cli_option(arguments, "json"))
        json_print(result);
    sound &= cJSON_GetArraySize(devices) > 0;
    cJSON_Delete(result);
    return sound ? EXIT_DONE : EXIT_FAILED;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct project project;
    signal(SIGPIPE, SIG_IGN);
    if (cli_option(arguments, "scan"))
        return scan_line(arguments);
    if (!project_load(&project, arguments->words[0]))
        return EXIT_FAILED;
    const enum exit_status status = probe_plant(arguments, project.plant);
    project_free(&project);
    return status;
}

const struct command probe_command = {
    .name = "probe",
    .usage = "PLANT [DEVICE] | --scan LINK",
    .summary = "read devices once, and show their frames and values",
    .details =
        "Stop the controller first: a serial port takes one master. No output is switched, except that a PCIO-01,\n"
        "which cannot be read without being written, is given its safe values.",
    .words_min = 1,
    .words_max = 2,
    .options = {{"scan", NULL, "find the meters on an M-Bus line"},
                {"secondary", NULL, "scan by the meters' numbers"},
                {"last", "N", "the last primary address to scan (default 250)"},
                JSON_OPTION},
    .run = run,
};
