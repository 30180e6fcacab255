/* Reads a log into the temporary table, in the points' units. */
#include "ui/import/import.h"

#include "core/process/sensor.h"
#include "core/readings/cells.h"

#include <stdlib.h>
#include <string.h>

enum { ZEROS_IN_EMPTY_ROW = 3 };

struct cell_of_row {
    size_t place;
    double value;
};

struct sorting {
    struct import *import;
    sqlite3_stmt *insert, *existing;
    bool failed, clash_told;
    bool *doubles_rows; /* of each column: its last reading outside the repeated hour had come before */
    int64_t last_row_s;
    /* The row that is being gathered. */
    struct table_reading first;
    int zero_cells;
    struct cell_of_row *cells;
    size_t count;
};

static const struct unit {
    const char *name, *base;
    double factor, offset;
} units[] = {
    {"°C", "°C", 1, 0},     {"°F", "°C", 1 / 1.8, -32}, {"K", "°C", 1, ABSOLUTE_ZERO}, {"W", "W", 1, 0},
    {"kW", "W", 1e3, 0},    {"MW", "W", 1e6, 0},        {"Wh", "J", 3.6e3, 0},         {"kWh", "J", 3.6e6, 0},
    {"MWh", "J", 3.6e9, 0}, {"MJ", "J", 1e6, 0},        {"GJ", "J", 1e9, 0},           {"Pa", "Pa", 1, 0},
    {"hPa", "Pa", 1e2, 0},  {"kPa", "Pa", 1e3, 0},      {"MPa", "Pa", 1e6, 0},         {"bar", "Pa", 1e5, 0},
    {"l", "l", 1, 0},       {"m³", "l", 1e3, 0},        {"l/h", "l/h", 1, 0},          {"m³/h", "l/h", 1e3, 0},
    {"m/s", "m/s", 3.6, 0}, {"km/h", "m/s", 1, 0},
};

static const struct unit *unit_named(const char *name)
{
    for (size_t i = 0; i < COUNT(units); i++)
        if (!strcmp(units[i].name, name))
            return &units[i];
    return NULL;
}

static double in_own_unit(struct import *import, struct import_column *column, const struct table_reading *reading)
{
    if (!*reading->unit || !strcmp(reading->unit, column->info->unit) || column->binary)
        return reading->value;
    const bool celsius = column->temperature || (!*column->info->unit && !strcmp(reading->unit, "°F"));
    const struct unit *from = unit_named(reading->unit),
                      *to = unit_named(celsius ? "°C" : cell_unit(column->info->unit));
    /* Kelvins this low are a difference. */
    if (!from || !to || from == to || (!strcmp(from->name, "K") && celsius && reading->value < 160))
        return reading->value;
    if (strcmp(from->base, to->base) != 0) {
        if (!column->unit_warned)
            problem_error(&import->problems, reading->line, "\"%s\" is in %s, but %s is in %s", column->title,
                          from->name, point_name(column->point).text, to->name);
        column->unit_warned = true;
        return reading->value;
    }
    column->converted_from = from->name;
    return round(((reading->value + from->offset) * from->factor / to->factor - to->offset) * 1e9) / 1e9;
}

static enum zeros judge_zeros(const struct sorting *sorting)
{
    int temperatures = 0, zero = 0, switches = 0;
    bool indoors = false, may_be_temperature = false;
    for (const struct cell_of_row *cell = sorting->cells; cell < sorting->cells + sorting->count; cell++) {
        const struct import_column *column = &sorting->import->columns[cell->place];
        switches += column->binary;
        may_be_temperature |= column->temperature || (point_is_analog(column->point) && !*column->info->unit);
        if (!column->temperature || isnan(cell->value))
            continue;
        temperatures++;
        zero += cell->value == 0;
        indoors |= column->info->plausible.low != sensor_role_range(ROLE_OUTDOOR).low;
    }
    if (zero >= 2 && zero == temperatures && indoors)
        return ZEROS_WHOLE_ROW;
    if (may_be_temperature && sorting->zero_cells - switches >= ZEROS_IN_EMPTY_ROW)
        return ZEROS_WHOLE_ROW;
    return zero >= 2 ? ZEROS_SEVERAL_TEMPERATURES : ZEROS_NONE;
}

/* Returns false if the moment is taken. */
static bool insert(struct sorting *sorting, const struct cell_of_row *cell, int64_t time_s, enum zeros zeros)
{
    sqlite3_bind_int64(sorting->insert, 1, (int64_t)cell->place);
    sqlite3_bind_int64(sorting->insert, 2, time_s);
    sqlite3_bind_double(sorting->insert, 3, cell->value);
    sqlite3_bind_int(sorting->insert, 4, (int)zeros);
    sorting->failed |= sqlite3_step(sorting->insert) != SQLITE_DONE;
    sqlite3_reset(sorting->insert);
    return sorting->failed || sqlite3_changes(sorting->import->sorted);
}

static bool holds(struct sorting *sorting, const struct cell_of_row *cell, int64_t time_s)
{
    sqlite3_bind_int64(sorting->existing, 1, (int64_t)cell->place);
    sqlite3_bind_int64(sorting->existing, 2, time_s);
    const bool found = sqlite3_step(sorting->existing) == SQLITE_ROW;
    const double stored = found ? database_real(sorting->existing, 0) : BAD;
    sqlite3_reset(sorting->existing);
    return found && (stored == cell->value || (isnan(stored) && isnan(cell->value)));
}

/* In a file that doubles its rows, as joined exports do, a copy in the repeated hour is not the other pass. */
static bool is_copy_in_repeated_hour(struct sorting *sorting, const struct cell_of_row *cell)
{
    const struct table_reading *row = &sorting->first;
    if (row->other_pass_s == row->time_s || !sorting->doubles_rows[cell->place])
        return false;
    const bool follows_its_twin = row->other_pass_s == sorting->last_row_s;
    return holds(sorting, cell, row->time_s) || (follows_its_twin && holds(sorting, cell, row->other_pass_s));
}

/* Rows that are sorted by their local time, or not at all, name a moment of the repeated hour twice. */
static bool insert_in_other_pass(struct sorting *sorting, const struct cell_of_row *cell, enum zeros zeros)
{
    const struct table_reading *row = &sorting->first;
    if (row->other_pass_s == row->time_s)
        return false;
    if ((row->other_pass_s > row->time_s) != row->newest_first)
        return insert(sorting, cell, row->other_pass_s, zeros);
    sorting->failed |= !database_finish(
        database_query(sorting->import->sorted, "UPDATE OR IGNORE reading SET time = ? WHERE place = ? AND time = ?",
                       "iii", row->other_pass_s, (int64_t)cell->place, row->time_s));
    return insert(sorting, cell, row->time_s, zeros);
}

/* Of two readings for one moment the first stays, unless it is a fault. */
static void settle_repeat(struct sorting *sorting, const struct cell_of_row *cell, enum zeros zeros)
{
    struct import *import = sorting->import;
    struct import_column *column = &import->columns[cell->place];
    const int64_t time_s = sorting->first.time_s;
    column->repeated++;
    sqlite3_bind_int64(sorting->existing, 1, (int64_t)cell->place);
    sqlite3_bind_int64(sorting->existing, 2, time_s);
    sorting->failed |= sqlite3_step(sorting->existing) != SQLITE_ROW;
    const double first = database_real(sorting->existing, 0);
    const enum zeros first_zeros = (enum zeros)sqlite3_column_int(sorting->existing, 1);
    sqlite3_reset(sorting->existing);
    if (first == cell->value || import_is_fault(import, column, cell->value, zeros, NAN))
        return;
    if (import_is_fault(import, column, first, first_zeros, NAN)) {
        sorting->failed |=
            !database_finish(database_query(import->sorted, "REPLACE INTO reading VALUES (?, ?, ?, ?)", "iidi",
                                            (int64_t)cell->place, time_s, cell->value, (int64_t)zeros));
    } else if (!sorting->clash_told) {
        problem_warning(&import->problems, sorting->first.line,
                        "an earlier line has another \"%s\" for %s; of such pairs the first is kept", column->title,
                        clock_text(time_s).text);
        sorting->clash_told = true;
    }
}

static void take_cell(struct sorting *sorting, const struct cell_of_row *cell, enum zeros zeros)
{
    const struct table_reading *row = &sorting->first;
    if (is_copy_in_repeated_hour(sorting, cell)) {
        sorting->import->columns[cell->place].repeated++;
        return;
    }
    const bool taken = !insert(sorting, cell, row->time_s, zeros) && !insert_in_other_pass(sorting, cell, zeros);
    if (taken)
        settle_repeat(sorting, cell, zeros);
    if (row->other_pass_s == row->time_s)
        sorting->doubles_rows[cell->place] = taken;
}

static void finish_row(struct sorting *sorting)
{
    const enum zeros zeros = judge_zeros(sorting);
    for (const struct cell_of_row *cell = sorting->cells; cell < sorting->cells + sorting->count; cell++)
        take_cell(sorting, cell, zeros);
    sorting->import->rows += sorting->count > 0;
    sorting->import->readings += (int64_t)sorting->count;
    sorting->count = 0;
}

static void take_reading(struct sorting *sorting, struct readings *readings, const struct table_reading *reading)
{
    struct import *import = sorting->import;
    if (reading->line != sorting->first.line || reading->time_s != sorting->first.time_s) {
        finish_row(sorting);
        sorting->last_row_s = sorting->first.time_s;
        sorting->first = *reading;
        sorting->zero_cells = readings_row_of_zeros(readings);
        if (reading->time_s < 0)
            problem_error(&import->problems, reading->line, "the history holds nothing before 1970");
    }
    /* An empty cell says nothing, as where columns have different steps. A word such as NaN says "bad". */
    if (!*reading->text)
        return;
    for (size_t place = 0; place < import->column_count; place++) {
        struct import_column *column = &import->columns[place];
        if (column->series == reading->series)
            sorting->cells[sorting->count++] = (struct cell_of_row){place, in_own_unit(import, column, reading)};
    }
}

bool import_sort(struct import *import, struct readings *readings)
{
    struct sorting sorting = {.import = import,
                              .cells = allocate(import->column_count, sizeof *sorting.cells),
                              .doubles_rows = allocate(import->column_count, sizeof *sorting.doubles_rows)};
    sorting.failed =
        sqlite3_open_v2("", &import->sorted, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK ||
        !database_run(import->sorted, "PRAGMA temp_store = FILE; PRAGMA journal_mode = OFF; CREATE TABLE reading("
                                      "place, time, value REAL, zeros, PRIMARY KEY(place, time)) WITHOUT ROWID; BEGIN");
    sorting.insert = database_query(import->sorted, "INSERT OR IGNORE INTO reading VALUES (?, ?, ?, ?)", "");
    sorting.existing =
        database_query(import->sorted, "SELECT value, zeros FROM reading WHERE place = ? AND time = ?", "");
    for (struct table_reading reading; !sorting.failed && readings_next(readings, "a number", &reading);)
        take_reading(&sorting, readings, &reading);
    finish_row(&sorting);
    if (sorting.failed || !database_run(import->sorted, "COMMIT"))
        problem_error(&import->problems, 0, "cannot sort it in a temporary file; set TMPDIR to a folder that has room");
    else if (!import->rows && !import->problems.errors)
        problem_error(&import->problems, 0, "the chosen columns are empty");
    sqlite3_finalize(sorting.insert);
    sqlite3_finalize(sorting.existing);
    free(sorting.cells);
    free(sorting.doubles_rows);
    import->zone_assumed = readings_assume_zone(readings);
    return !import->problems.errors;
}
