#include "core/readings/table.h"

#include "core/readings/cells.h"

#include <ctype.h>
#include <string.h>

void table_rewind(struct table *table)
{
    lines_rewind(&table->lines);
}

static bool is_totals(const struct table *table)
{
    const struct label time = time_columns_text(&table->layout.time, &table->row);
    /* A spreadsheet sums times that look like numbers too. A sensor.total_heat is no label of totals. */
    const char *first = row_cell(&table->row, 0);
    if (*time.text)
        return words_is_total(time.text) || (words_is_total(first) && !strpbrk(first, "._ "));
    for (int i = 0; i < table->row.count; i++)
        if (words_is_total(table->row.field[i]))
            return true;
    return false;
}

static bool is_titles(const struct table *table)
{
    for (int i = 0; i < table->row.count; i++)
        if (cell_read(table->row.field[i], 0).kind == CELL_NUMBER)
            return false;
    return table->row.count > 1 && words_title_role(row_cell(&table->row, table->layout.time.first)) == TITLE_TIME;
}

bool table_next(struct table *table)
{
    const struct layout *layout = &table->layout;
    bool after_blank = false;
    for (char *line; (line = lines_next(&table->lines));) {
        if (table->lines.number < layout->first_line)
            continue;
        if (layout_is_blank(line)) {
            after_blank = true;
            continue;
        }
        /* A spreadsheet's #N/A or #DIV/0! begins no comment. */
        const bool marked = *line == '#';
        if ((marked && !isupper((unsigned char)line[1])) || layout_is_heading(layout, line))
            continue;
        row_split(&table->row, line, layout->separator);
        table->timed = time_columns_read(&layout->time, &table->row, &table->stamp);
        if (table->timed)
            return true;
        if (after_blank && is_titles(table)) {
            table->second_table = table->lines.number;
            break;
        }
        if (!marked && !is_totals(table))
            return true;
    }
    table->row.count = 0; /* its line is gone */
    return false;
}
