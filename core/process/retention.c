#include "core/process/retention.h"

#include "core/process/image.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

static int by_name(const void *a, const void *b)
{
    return strcmp(((const struct retained_line *)a)->name, ((const struct retained_line *)b)->name);
}

void retention_parse(struct retention *kept, const char *text)
{
    *kept = (struct retention){.text = duplicate(text)};
    char *rest = kept->text;
    for (char *line; (line = text_line(&rest));) {
        const char *name = text_word(&line);
        double value = BAD;
        number_parse(line, &value);
        if (name)
            *APPEND(kept->lines, kept->count) = (struct retained_line){name, value};
    }
    if (kept->count)
        qsort(kept->lines, kept->count, sizeof *kept->lines, by_name);
}

void retention_free(struct retention *kept)
{
    free(kept->lines);
    free(kept->text);
}

double keep_value(const struct retention *kept, const char *field, double value, double usual)
{
    char name[96];
    if (kept->out && is_same(value, usual))
        return value;
    text_format(name, sizeof name, "%s%s%s", kept->prefix.text, *field ? "." : "", field);
    if (kept->out) {
        fprintf(kept->out, "%s %.17g\n", name, value);
        return value;
    }
    const struct retained_line sought = {.name = name};
    const struct retained_line *line =
        kept->count ? bsearch(&sought, kept->lines, kept->count, sizeof *line, by_name) : NULL;
    return line ? line->value : value;
}

void keep_number(const struct retention *kept, const char *field, double *number, double low, double high)
{
    const double value = keep_value(kept, field, *number, BAD);
    if (!kept->out && !is_bad(value))
        *number = clamp(value, low, high);
}

void keep_flag(const struct retention *kept, const char *field, bool *flag)
{
    const double value = keep_value(kept, field, *flag, 0);
    if (!kept->out)
        *flag = is_on(value);
}

void keep_count(const struct retention *kept, const char *field, int64_t *count)
{
    const double value = keep_value(kept, field, (double)*count, 0);
    if (!kept->out && fabs(value) < 1e15)
        *count = (int64_t)value;
}

void keep_fields(const struct retention *kept, const struct retained_field *fields, void *state)
{
    for (const struct retained_field *field = fields; field && field->name; field++) {
        void *value = (char *)state + field->offset;
        if (field->type == RETAINED_AS_NUMBER)
            keep_number(kept, field->name, value, field->low, field->high);
        else if (field->type == RETAINED_AS_FLAG)
            keep_flag(kept, field->name, value);
        else
            keep_count(kept, field->name, value);
    }
}
