#include "gates/table.h"

#include "core/polyline.h"
#include "core/text.h"

#include <string.h>

static bool parse_points(const char *text, void *field, struct error *error)
{
    struct table_points *points = field;
    char copy[DOCUMENT_LINE_LIMIT + 1], *rest = copy;
    text_copy(copy, sizeof copy, text);
    for (char *pair; (pair = strsep(&rest, "|")); points->count++) {
        const int i = points->count;
        const char *x = text_word(&pair), *y = text_word(&pair);
        if (i == TABLE_POINTS)
            return FAIL(error, "a table has at most %d points", TABLE_POINTS);
        if (!y || text_word(&pair) || !number_parse(x, &points->x[i]) || !number_parse(y, &points->y[i]))
            return FAIL(error, "point %d is not two numbers; write them as -15 80 | 0 55 | 15 30", i + 1);
        if (i && points->x[i] <= points->x[i - 1])
            return FAIL(error, "the first numbers must rise, and %s does not", x);
    }
    return points->count >= 2 || FAIL(error, "a table needs at least two points, as in -15 80 | 15 30");
}

static const struct setting table_settings[] = {
    CUSTOM(struct table_settings, points, .parse = parse_points, .required = true),
    POINT(struct table_settings, input, .use = USE_READ),
    {0},
};

void table_read(struct table_settings *table, struct reader *reader, struct section *section)
{
    settings_read(reader, section, table_settings, table);
}

double table_at(const struct table_settings *table, double x)
{
    return polyline_at(table->points.x, table->points.y, table->points.count, x);
}
