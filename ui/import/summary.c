/* Says what an import did. */
#include "ui/import/import.h"

#include "core/json.h"
#include "core/text.h"
#include "ui/table.h"

#include <inttypes.h>

static bool has_readings(const struct import_column *column)
{
    return column->added + column->present + column->differing + column->recorded > 0;
}

static struct import_column total_of(const struct import *import)
{
    struct import_column total = {.first_s = INT64_MAX};
    for (const struct import_column *column = import->columns; column < import->columns + import->column_count;
         column++) {
        total.added += column->added;
        total.bad += column->bad;
        total.present += column->present;
        total.differing += column->differing;
        total.recorded += column->recorded;
        total.repeated += column->repeated;
        total.gaps += column->gaps;
        if (has_readings(column) && column->first_s < total.first_s)
            total.first_s = column->first_s;
        if (column->last_s > total.last_s)
            total.last_s = column->last_s;
    }
    return total;
}

static void print_columns(const struct import *import)
{
    struct table table = {.layout = "llrrrl"};
    table_titles(&table, "column|point|added|of them bad|gaps|");
    for (const struct import_column *column = import->columns; column < import->columns + import->column_count;
         column++) {
        table_cell(&table, "%s", column->title);
        table_cell(&table, "%s", dictionary_title(&import->plant->dictionary, column->point).text);
        table_cell(&table, "%" PRId64, column->added);
        table_cell(&table, "%" PRId64, column->bad);
        table_cell(&table, "%" PRId64, column->gaps);
        if (column->converted_from)
            table_cell(&table, "converted from %s", column->converted_from);
        else
            table_cell(&table, "%s", has_readings(column) ? "" : "empty");
    }
    table_print(&table);
}

static void print_left_out(int64_t count, const char *cause)
{
    if (count)
        print_line("Left out %" PRId64 " %s: %s.", count, count == 1 ? "reading" : "readings", cause);
}

static void print_unused(const struct import *import)
{
    enum { NAMED = 12 };
    char list[600] = "";
    for (size_t i = 0; i < import->unused_count && i < NAMED; i++)
        text_append(list, sizeof list, "%s%.40s", i ? ", " : "", import->unused[i]);
    if (import->unused_count > NAMED)
        text_append(list, sizeof list, " and %zu more", import->unused_count - NAMED);
    if (*list)
        print_line("Columns with no point: %s.", list);
}

void import_print(const struct import *import, const char *folder)
{
    const struct import_column total = total_of(import);
    const char *zone = import->plant->station.timezone;
    print_line("Read %" PRId64 " %s from %s to %s.", import->rows, import->rows == 1 ? "row" : "rows",
               clock_text(total.first_s).text, clock_text(total.last_s).text);
    if (import->zone_assumed)
        print_line("The file states no time zone, so its times are taken as %s.", *zone ? zone : "this computer's");
    if (total.last_s > clock_wall_ms() / SECOND_MS)
        print_line("Some of these times are still to come; check the time zone and the logger's clock.");
    print_columns(import);
    print_left_out(total.repeated, "the file has that moment twice");
    print_left_out(total.present, "already imported");
    print_left_out(total.differing, "an earlier import has another value, which stays");
    print_left_out(total.recorded, "the controller has its own record of that time");
    print_unused(import);
    if (import->id)
        print_line("Added %" PRId64 " readings to %s as import %" PRId64 ".", total.added, folder, import->id);
    else
        print_line("Added nothing to %s.", folder);
    if (import->plant_stored)
        print_line("The plant file is stored with them, for the commands that read the history.");
}

static void add_counts(cJSON *object, const struct import_column *column)
{
    cJSON_AddNumberToObject(object, "from", has_readings(column) ? (double)column->first_s : BAD);
    cJSON_AddNumberToObject(object, "to", has_readings(column) ? (double)column->last_s : BAD);
    cJSON_AddNumberToObject(object, "added", (double)column->added);
    cJSON_AddNumberToObject(object, "bad", (double)column->bad);
    cJSON_AddNumberToObject(object, "gaps", (double)column->gaps);
    cJSON_AddNumberToObject(object, "repeated", (double)column->repeated);
    cJSON_AddNumberToObject(object, "already_imported", (double)column->present);
    cJSON_AddNumberToObject(object, "differing", (double)column->differing);
    cJSON_AddNumberToObject(object, "already_recorded", (double)column->recorded);
}

void import_print_json(const struct import *import)
{
    const struct import_column total = total_of(import);
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "import", import->id ? (double)import->id : BAD);
    cJSON_AddNumberToObject(result, "rows", (double)import->rows);
    add_counts(result, &total);
    cJSON_AddBoolToObject(result, "zone_assumed", import->zone_assumed);
    cJSON_AddBoolToObject(result, "plant_stored", import->plant_stored);
    cJSON *columns = cJSON_AddArrayToObject(result, "columns"), *unused = cJSON_AddArrayToObject(result, "unused");
    for (const struct import_column *column = import->columns; column < import->columns + import->column_count;
         column++) {
        cJSON *item = json_append_object(columns);
        cJSON_AddStringToObject(item, "title", column->title);
        cJSON_AddStringToObject(item, "point", point_name(column->point).text);
        if (column->converted_from)
            cJSON_AddStringToObject(item, "converted_from", column->converted_from);
        add_counts(item, column);
    }
    for (size_t i = 0; i < import->unused_count; i++)
        cJSON_AddItemToArray(unused, cJSON_CreateString(import->unused[i]));
    json_print(result);
    cJSON_Delete(result);
}
