#include "core/rows.h"

#include "core/text.h"

#include <string.h>

static bool separates(char letter, char separator)
{
    return letter == separator || (separator == ' ' && letter == '\t');
}

void row_split(struct row *row, char *line, char separator)
{
    int count = row->count = 0;
    for (bool more = true; more && count < ROW_FIELDS;) {
        line += strspn(line, separator == ' ' ? " \t" : " ");
        char *field = line, *to = line;
        for (bool quoted = false; *line && (quoted || !separates(*line, separator)); line++) {
            if (*line == '"')
                quoted = !quoted;
            else
                *to++ = *line;
        }
        more = *line++ != '\0';
        *to = '\0';
        row->field[count++] = text_trim(field);
        if (*row->field[count - 1])
            row->count = count;
    }
}

const char *row_cell(const struct row *row, int field)
{
    return field >= 0 && field < row->count ? row->field[field] : "";
}

char row_separator(const char *line)
{
    /* A comma may be a decimal one, so it separates only where nothing likelier does. */
    static const char candidates[] = ";\t|,";
    size_t best = sizeof candidates - 1;
    for (bool quoted = false; *line; line++) {
        quoted ^= *line == '"';
        const char *found = quoted ? NULL : strchr(candidates, *line);
        if (found && (size_t)(found - candidates) < best)
            best = (size_t)(found - candidates);
    }
    return (char)(candidates[best] ? candidates[best] : ' ');
}
