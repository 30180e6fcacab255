#include "core/readings/layout.h"

#include "core/readings/cells.h"
#include "core/readings/stated_zone.h"
#include "core/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    TITLE_ROWS = 3,    /* titles, units, and perhaps one row more */
    CERTAIN_ROWS = 50, /* no table of metadata is this long */
};

struct head_line {
    char *text;
    int number;
    bool after_blank;
    bool dated; /* it may be a row of data, so it is no row of titles */
};

/* Rows that follow each other with their times in the same place. Metadata has such runs too. */
struct run {
    int first, rows; /* in the head */
    int titles;      /* in the head, or -1 */
    char separator;
    int fields;
    bool has_values;
    struct time_columns time;
};

struct head {
    struct head_line lines[LAYOUT_HEAD_LINES];
    int count;
};

bool layout_is_blank(const char *line)
{
    return !line[strspn(line, " \t,;\"|-=_+:")];
}

/* Returns the copy that the row points into. */
static char *split_copy(struct row *row, const char *line, char separator)
{
    char *copy = duplicate(line);
    row_split(row, copy + (*copy == '#'), separator);
    return copy;
}

static void count_row(struct run *run, const struct row *row)
{
    for (int i = 0; i < row->count && !run->has_values; i++) {
        if (row->count > run->fields)
            run->fields = row->count;
        run->has_values = !time_columns_include(&run->time, i) && cell_read(row->field[i], 0).kind <= CELL_SWITCH;
    }
    run->rows++;
}

/* The nearest row above that names the time, or else the row just above. */
static bool find_titles_and_time(const struct head *head, struct run *run, const struct row *row)
{
    struct row titles = {0};
    bool found = false;
    run->titles = -1;
    for (int at = run->first - 1; at >= 0 && at >= run->first - TITLE_ROWS && !head->lines[at].dated; at--) {
        struct time_columns time;
        char *copy = split_copy(&titles, head->lines[at].text, run->separator);
        const bool nearest = at == run->first - 1;
        const bool timed = time_columns_find(&time, row, &titles);
        free(copy);
        if (timed && (nearest || (time.titled && titles.count > 1))) {
            found = true;
            run->time = time;
            run->titles = at;
        }
        if (found && run->time.titled)
            return true;
    }
    if (found || (run->first && !head->lines[run->first - 1].dated))
        return found;
    titles.count = 0;
    return time_columns_find(&run->time, row, &titles);
}

static bool begin_run(const struct head *head, int first, struct run *run)
{
    const char *line = head->lines[first].text;
    const char separators[] = {row_separator(line), ',', ' '};
    bool found = false;
    for (size_t i = 0; i < COUNT(separators) && !found && *line != '#'; i++) {
        struct row row;
        if (i && !strchr(line, separators[i]))
            continue;
        *run = (struct run){.first = first, .separator = separators[i]};
        char *copy = split_copy(&row, line, run->separator);
        found = find_titles_and_time(head, run, &row);
        if (found)
            count_row(run, &row);
        free(copy);
    }
    return found;
}

static bool continue_run(struct run *run, const char *line)
{
    struct row row;
    struct stamp stamp;
    char *copy = split_copy(&row, line, run->separator);
    const bool continues = time_columns_read(&run->time, &row, &stamp);
    if (continues)
        count_row(run, &row);
    free(copy);
    return continues;
}

static bool same_shape(const struct run *a, const struct run *b)
{
    return a->separator == b->separator && a->time.first == b->time.first && a->time.span == b->time.span &&
           (a->time.form == STAMP_TEXT) == (b->time.form == STAMP_TEXT);
}

/* A stray line among the data must not make metadata of the rows above it. */
static bool displaces(const struct head *head, const struct run *later, const struct run *best)
{
    if (!best->has_values)
        return later->has_values || !best->rows;
    if (!later->has_values)
        return false;
    if (later->titles < 0)
        return best->rows == 1 && !best->time.titled && later->rows > 1 && later->separator != best->separator;
    if (best->titles >= 0 && !strcmp(head->lines[later->titles].text, head->lines[best->titles].text))
        return false;
    const bool set_apart = head->lines[later->titles].after_blank && later->time.titled;
    if (same_shape(later, best) && later->fields == best->fields && !set_apart)
        return false;
    if (best->time.titled)
        return later->time.titled && later->rows > best->rows;
    return later->time.titled || (best->rows <= 2 && later->rows > best->rows);
}

static void end_run(const struct head *head, struct run *run, struct run *best, struct problems *problems)
{
    if (run->rows && displaces(head, run, best)) {
        if (best->has_values && best->time.titled)
            problem_warning(problems, head->lines[best->first].number,
                            "this table is passed over for the longer one on line %d", head->lines[run->first].number);
        *best = *run;
    }
    run->rows = 0;
}

static struct run find_run(struct head *head, struct lines *lines)
{
    struct run best = {0}, run = {0}, next;
    bool after_blank = false;
    for (char *line; head->count < LAYOUT_HEAD_LINES && (line = lines_next(lines));) {
        if (layout_is_blank(line)) {
            after_blank = true;
            continue;
        }
        const int at = head->count++;
        head->lines[at] = (struct head_line){duplicate(line), lines->number, after_blank, false};
        after_blank = false;
        /* "Exported;2026-01-20" has a date too, so a run is trusted only once it has a value. */
        const bool doubted = run.rows && !run.has_values && !run.time.titled && begin_run(head, at, &next) &&
                             (head->lines[at].after_blank || !same_shape(&run, &next));
        if (!run.rows || doubted || !continue_run(&run, line)) {
            end_run(head, &run, &best, lines->problems);
            if (begin_run(head, at, &next))
                run = next;
        }
        head->lines[at].dated = run.rows > 0;
        if (run.rows >= CERTAIN_ROWS && run.has_values)
            break;
    }
    end_run(head, &run, &best, lines->problems);
    return best;
}

/* A first row with a wrong time is not a row of titles: it is data, to be reported. */
static bool is_spoilt_row(const struct run *run, const char *line)
{
    struct row row;
    struct run alone = {.time = run->time};
    char *copy = split_copy(&row, line, run->separator);
    count_row(&alone, &row);
    const bool spoilt = *line != '#' && alone.has_values && row.count == run->fields &&
                        isdigit((unsigned char)*row_cell(&row, run->time.first)) &&
                        strlen(time_columns_text(&run->time, &row).text) >= 8;
    free(copy);
    return spoilt;
}

static bool is_units_row(const struct row *row, const struct time_columns *time)
{
    int units = 0, others = 0;
    for (int i = 0; i < row->count; i++) {
        if (*cell_unit(row->field[i]))
            units++;
        else if (!time_columns_include(time, i) && !strchr("([-", *row->field[i]))
            others++;
    }
    return units > others;
}

/* Where blanks separate, a date and its time may share one title. */
static void widen_time_title(struct row *titles, const struct run *run)
{
    const int missing = run->fields - titles->count, after = run->time.first + 1;
    if (missing < 1 || missing >= run->time.span || after > titles->count)
        return;
    if (run->separator != ' ' && words_title_role(row_cell(titles, after)) == TITLE_TIME)
        return;
    memmove(titles->field + after + missing, titles->field + after,
            (size_t)(titles->count - after) * sizeof *titles->field);
    for (int i = 0; i < missing; i++)
        titles->field[after + i] = titles->field[after - 1];
    titles->count += missing;
}

static void take_titles(struct layout *layout, const struct head *head, struct run *run)
{
    if (run->titles < 0)
        return;
    layout->title_text = split_copy(&layout->titles, head->lines[run->titles].text, run->separator);
    if (run->titles && is_units_row(&layout->titles, &run->time)) {
        struct row above;
        char *copy = split_copy(&above, head->lines[run->titles - 1].text, run->separator);
        const bool names_time = words_title_role(row_cell(&above, run->time.first)) == TITLE_TIME;
        const bool fits = above.count >= layout->titles.count && !head->lines[run->titles - 1].dated &&
                          (names_time || !run->time.titled);
        free(fits ? layout->title_text : copy);
        if (fits) {
            layout->title_text = copy;
            layout->titles = above;
            run->titles--;
        }
    }
    if (run->titles + 1 < run->first)
        layout->subtitle_text = split_copy(&layout->subtitles, head->lines[run->titles + 1].text, run->separator);
    if (layout->titles.count > 1 && run->separator == ',')
        layout->fields = layout->titles.count;
    const int titled_fields = layout->titles.count;
    widen_time_title(&layout->titles, run);
    widen_time_title(&layout->subtitles, run);
    layout->fields += layout->titles.count - titled_fields;
}

/* Open-Meteo lists each place of an export under one row of titles, with its own offset from UTC. */
static void check_places_agree(const struct head *head, int titles, int end, const struct zone *zone,
                               struct problems *problems)
{
    if (!strstr(head->lines[titles].text, "utc_offset_seconds"))
        return;
    for (int i = titles + 2; i < end && !head->lines[i].after_blank; i++) {
        struct zone other = *zone;
        stated_zone_in_metadata(head->lines[titles].text, head->lines[i].text, &other);
        if (other.offset_s != zone->offset_s) {
            problem_error(problems, head->lines[i].number,
                          "the places have different offsets from UTC; export one at a time, or all in GMT");
            return;
        }
    }
}

static void take_run(struct layout *layout, const struct head *head, struct run *run, struct problems *problems)
{
    while (run->first && is_spoilt_row(run, head->lines[run->first - 1].text))
        run->first--;
    if (run->titles >= run->first)
        run->titles = run->first - 1;
    layout->first_line = head->lines[run->first].number;
    layout->separator = run->separator;
    layout->fields = run->fields;
    layout->time = run->time;
    take_titles(layout, head, run);
    for (int i = 0; i < run->first; i++) {
        const struct head_line *line = &head->lines[i];
        layout->head[layout->head_count++] = duplicate(line->text);
        if (!layout->order_above)
            layout->order_above = stamp_find_order(line->text);
        if (line->dated || (i == run->titles && layout->titles.count > 1))
            continue;
        const char *below = i + 1 < run->first ? line[1].text : "";
        const enum statement statement = stated_zone_in_metadata(line->text, below, &layout->zone);
        layout->zone_stated |= statement == ZONE_STATED;
        if (statement == ZONE_STATED)
            check_places_agree(head, i, run->titles, &layout->zone, problems);
        if (statement == ZONE_WRONG)
            problem_error(problems, line->number, "cannot read the offset from UTC in \"%.60s\"; write it as 3600",
                          below);
        if (statement == ZONE_NOT_UNDERSTOOD)
            problem_warning(problems, line->number, "the zone in \"%.60s\" is not known; write UTC+1 or Europe/Prague",
                            line->text);
    }
    layout->zone_stated |= stated_zone_in_titles(&layout->titles, &layout->time, &layout->zone);
    layout->zone_stated |= stated_zone_in_titles(&layout->subtitles, &layout->time, &layout->zone);
}

bool layout_find(struct layout *layout, struct lines *lines)
{
    struct head *head = allocate(1, sizeof *head);
    *layout = (struct layout){0};
    lines_rewind(lines);
    struct run run = find_run(head, lines);
    if (run.rows)
        take_run(layout, head, &run, lines->problems);
    for (int i = 0; i < head->count; i++)
        free(head->lines[i].text);
    free(head);
    return run.rows && !lines->failed;
}

bool layout_is_heading(const struct layout *layout, const char *line)
{
    for (int i = 0; i < layout->head_count; i++)
        if (!strcmp(layout->head[i], line))
            return true;
    return false;
}

void layout_free(struct layout *layout)
{
    for (int i = 0; i < layout->head_count; i++)
        free(layout->head[i]);
    free(layout->title_text);
    free(layout->subtitle_text);
}
