#include "comms/meters/mbus.h"
#include "core/file.h"
#include "core/json.h"
#include "core/number.h"
#include "core/text.h"
#include "ui/cli.h"
#include "ui/table.h"

#include <stdlib.h>
#include <string.h>

enum { FILE_LIMIT = 64 * 1024 };

static void add_telegram(cJSON *result, const struct mbus_telegram *telegram)
{
    static const char *const keys[] = {"energy_wh", "volume_m3", "power_w", "flow_m3h", "flow_c", "return_c"};
    if (!json_member(result, "id")) {
        char id[12], detected[80];
        text_format(id, sizeof id, "%08X", telegram->id);
        cJSON_AddStringToObject(result, "id", id);
        cJSON_AddStringToObject(result, "maker", telegram->maker);
        cJSON_AddNumberToObject(result, "address", telegram->address);
        cJSON_AddNumberToObject(result, "medium", telegram->medium);
        cJSON_AddNumberToObject(result, "status", telegram->status);
        mbus_describe(telegram, detected, sizeof detected);
        cJSON_AddStringToObject(result, "detected", detected);
        for (size_t i = 0; i < COUNT(keys); i++)
            cJSON_AddNullToObject(result, keys[i]);
        cJSON_AddArrayToObject(result, "records");
    }
    for (size_t i = 0; i < COUNT(keys); i++) {
        const struct mbus_record *record =
            mbus_find(telegram, &(struct mbus_record){.quantity = (enum mbus_quantity)(MBUS_ENERGY + i)});
        if (record && isnan(json_number(result, keys[i])))
            cJSON_ReplaceItemInObject(result, keys[i], cJSON_CreateNumber(record->value));
    }
    for (const struct mbus_record *record = telegram->records; record < telegram->records + telegram->count; record++) {
        cJSON *item = json_append_object(cJSON_GetObjectItem(result, "records"));
        cJSON_AddStringToObject(item, "quantity", mbus_quantity_names[record->quantity]);
        cJSON_AddNumberToObject(item, "value", record->value);
        cJSON_AddStringToObject(item, "unit", mbus_units[record->quantity]);
        cJSON_AddStringToObject(item, "text", record->text);
        cJSON_AddStringToObject(item, "function", mbus_function_names[record->function]);
        cJSON_AddNumberToObject(item, "storage", (double)record->storage);
        cJSON_AddNumberToObject(item, "tariff", record->tariff);
        cJSON_AddNumberToObject(item, "subunit", record->subunit);
        cJSON_AddBoolToObject(item, "qualified", record->qualified);
    }
}

static bool decode(const uint8_t *bytes, size_t count, cJSON *result, struct error *error)
{
    for (size_t at = 0; at < count;) {
        const int size = mbus_measure(bytes + at, count - at);
        struct frame frame = {0};
        struct mbus_telegram telegram;
        /* A telegram that is spoilt must not pass unnoticed among good ones. */
        if (size <= 0 && count - at > 3 && bytes[at] == FT12_LONG && bytes[at + 3] == FT12_LONG &&
            bytes[at + 1] == bytes[at + 2])
            return FAIL(error, "byte %zu: the telegram %s", at + 1,
                        size ? "has a wrong checksum or end mark" : "is cut short");
        frame_add(&frame, bytes + at, size > 0 ? (size_t)size : 0);
        if (size > 0 && bytes[at] == FT12_LONG && (bytes[at + 4] & ~MBUS_COUNT_BIT) != MBUS_SEND) {
            if (!mbus_decode(&frame, &telegram, error))
                return FAIL(error, "byte %zu: %s", at + 1, error->text);
            add_telegram(result, &telegram);
        }
        at += size > 0 ? (size_t)size : 1;
    }
    return json_member(result, "id") || FAIL(error, "there is no M-Bus telegram in it");
}

static void print_records(const cJSON *result)
{
    struct table table = {.layout = "lrllrrr"};
    const cJSON *record;
    print_line("Meter %s by %s, address %g, medium %g, status %g", json_text(result, "id"), json_text(result, "maker"),
               json_number(result, "address"), json_number(result, "medium"), json_number(result, "status"));
    if (*json_text(result, "detected"))
        print_line("Detected: %s", json_text(result, "detected"));
    table_titles(&table, "Quantity|Value|Unit|Function|Storage|Tariff|Subunit");
    cJSON_ArrayForEach(record, json_member(result, "records"))
    {
        table_cell(&table, "%s%s", json_text(record, "quantity"), json_flag(record, "qualified") ? " (qualified)" : "");
        table_cell(&table, "%s",
                   *json_text(record, "text") ? json_text(record, "text")
                                              : number_text(json_number(record, "value")).text);
        /* A qualified value may be a duration or a date. */
        table_cell(&table, "%s", json_flag(record, "qualified") ? "" : json_text(record, "unit"));
        table_cell(&table, "%s", json_text(record, "function"));
        table_number(&table, json_number(record, "storage"), 0);
        table_number(&table, json_number(record, "tariff"), 0);
        table_number(&table, json_number(record, "subunit"), 0);
    }
    table_print(&table);
}

static enum exit_status run(const struct arguments *arguments)
{
    const char *path = strcmp(arguments->words[1], "-") ? arguments->words[1] : "/dev/stdin";
    struct error error;
    size_t count;
    if (!text_is(arguments->words[0], "mbus"))
        return cli_misuse(arguments, "only mbus can be decoded");
    char *text = file_read_text(path, FILE_LIMIT, &error);
    if (!text)
        return cli_fail(&error);
    cJSON *result = cJSON_CreateObject();
    const bool decoded =
        (hex_parse(text, (uint8_t *)text, &count, &error) && decode((uint8_t *)text, count, result, &error)) ||
        FAIL(&error, "%s: %s", path, error.text);
    if (decoded)
        (cli_option(arguments, "json") ? json_print : print_records)(result);
    cJSON_Delete(result);
    free(text);
    return decoded ? EXIT_DONE : cli_fail(&error);
}

const struct command decode_command = {
    .name = "decode",
    .usage = "mbus FILE",
    .summary = "print the records of M-Bus telegrams that are written in hex",
    .details = "FILE may be - for standard input. Telegrams in a row are taken as one meter's.",
    .words_min = 2,
    .words_max = 2,
    .options = {JSON_OPTION},
    .run = run,
};
