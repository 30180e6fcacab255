#include "ui/table.h"

#include "core/number.h"
#include "core/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void table_cell(struct table *table, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(text, sizeof text, format, arguments);
    va_end(arguments);
    *APPEND(table->cells, table->count) = duplicate(text);
}

void table_titles(struct table *table, const char *titles)
{
    for (bool more = true; more;) {
        const size_t length = strcspn(titles, "|");
        table_cell(table, "%.*s", (int)length, titles);
        more = titles[length] != '\0';
        titles += length + 1;
    }
}

void table_number(struct table *table, double value, int decimals)
{
    if (isfinite(value))
        table_cell(table, "%.*f", decimals, value);
    else
        table_cell(table, "-");
}

static void empty(struct table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->cells[i]);
    free(table->cells);
    *table = (struct table){.layout = table->layout};
}

void table_print(struct table *table)
{
    const size_t columns = strlen(table->layout);
    int *widths = allocate(columns, sizeof *widths);
    for (size_t i = 0; i < table->count; i++)
        if (text_width(table->cells[i]) > widths[i % columns])
            widths[i % columns] = text_width(table->cells[i]);
    int owed = 0; /* blanks, printed only if something follows them */
    for (size_t i = 0; i < table->count; i++) {
        const char *cell = table->cells[i];
        const int spare = widths[i % columns] - text_width(cell);
        const bool right = table->layout[i % columns] == 'r';
        owed += right ? spare : 0;
        if (*cell) {
            printf("%*s%s", owed, "", cell);
            owed = 0;
        }
        owed += (right ? 0 : spare) + 2;
        if (i % columns == columns - 1) {
            putchar('\n');
            owed = 0;
        }
    }
    free(widths);
    empty(table);
}

static void write_csv_cell(const char *cell, FILE *out)
{
    /* A spreadsheet would run a text that begins like a formula. */
    double number;
    const bool formula = *cell && strchr("=+-@", *cell) && !number_parse(cell, &number);
    if (!formula && !strpbrk(cell, ",;\"")) {
        fputs(cell, out);
        return;
    }
    fputs(formula ? "\"'" : "\"", out);
    for (; *cell; cell++)
        fprintf(out, *cell == '"' ? "%c\"" : "%c", *cell);
    fputc('"', out);
}

void table_write_csv(struct table *table, FILE *out)
{
    const size_t columns = strlen(table->layout);
    for (size_t i = 0; i < table->count; i++) {
        write_csv_cell(table->cells[i], out);
        fputc(i % columns == columns - 1 ? '\n' : ',', out);
    }
    empty(table);
}

void table_print_csv(struct table *table)
{
    table_write_csv(table, stdout);
}

void print_line(const char *format, ...)
{
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(line, sizeof line, format, arguments);
    va_end(arguments);
    puts(line);
}
