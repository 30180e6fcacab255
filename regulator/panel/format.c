#include "regulator/panel/format.h"

#include "core/process/image.h"
#include "core/text.h"

#include <ctype.h>
#include <string.h>

enum { NARROWEST_FIELD = 6, MOST_PLACES = 7, EXPONENTIAL_FIELD = 12 };

static struct label cut(double value, int decimals)
{
    /* 21.3 is stored a hair under itself, and must not show as 21.2. */
    const double scale = pow(10, decimals), size = floor(fabs(value) * scale * (1 + 1e-12)) / scale;
    struct label label;
    text_format(label.text, sizeof label.text, "%s%.*f",
                size == 0 && value != 0 ? ""
                : value < 0             ? "-"
                                        : "+",
                decimals, size);
    return is_bad(value) ? (struct label){"----"} : label;
}

struct label display_number(double value)
{
    return cut(value, 1);
}

static struct label overflow_text(bool negative, int digits, int width)
{
    const char *mark = negative ? "< -" : "> ";
    const int room = width - (int)strlen(mark);
    struct label label = {"< 0"};
    if (digits > 0)
        text_format(label.text, sizeof label.text, "%s%.*s", mark, digits < room ? digits : room, "9999999");
    return label;
}

struct label display_field(double value, int before, int after)
{
    const int fraction = after ? 1 + after : 0, exact = (before ? before : 1) + fraction;
    const int width = exact > NARROWEST_FIELD ? exact : NARROWEST_FIELD;
    /* A narrow format is padded, and a minus sign may stand in the padding. */
    const int room = exact + (value < 0 && width > exact);
    struct label number = cut(value, after), field;
    const char *text = number.text + (number.text[0] == '+' && (int)strlen(number.text) > room);
    if ((int)strlen(text) > room && !is_bad(value)) {
        number = overflow_text(value < 0, room - fraction - (value < 0), width);
        text = number.text;
    }
    text_format(field.text, sizeof field.text, "%*s", width, text);
    return field;
}

struct label display_exponential(double value)
{
    struct label exact, field;
    /* Printed long and then cut, as no number on the display is rounded. */
    text_format(exact.text, sizeof exact.text, "%+.12E", value == 0 ? 0 : value);
    const char *exponent = strchr(exact.text, 'E');
    if (exponent)
        text_format(field.text, sizeof field.text, "%.8s%s", exact.text, exponent);
    else
        text_format(field.text, sizeof field.text, "%*s", EXPONENTIAL_FIELD, "----");
    return field;
}

static bool two_digits(const char *text)
{
    return isdigit((unsigned char)text[0]) && isdigit((unsigned char)text[1]);
}

/* Steps over a01 or {name}. */
static point_id take_point(const char **at, const struct dictionary *dictionary, struct error *error)
{
    static const char letters[] = "aeiopdcrkh";
    static const char *const names[] = {"AD", "AD", "i", "o", "P", "DA", "c", "R", "K", "h"};
    const char *text = *at, *letter = *text ? strchr(letters, tolower((unsigned char)*text)) : NULL,
               *end = strchr(text, '}');
    struct label name;
    if (*text == '{' && end) {
        text_format(name.text, sizeof name.text, "%.*s", (int)(end - text - 1), text + 1);
        *at = end + 1;
    } else if (letter && two_digits(text + 1)) {
        text_format(name.text, sizeof name.text, "%s%.2s", names[letter - letters], text + 1);
        *at = text + 3;
    } else {
        error_set(error, "after # comes a letter and two digits, as in #a01, or {a name}; ## is the sign itself");
        return POINT_NONE;
    }
    return dictionary_find(dictionary, name.text, error);
}

static int places(char digit)
{
    return digit - '0' < MOST_PLACES ? digit - '0' : MOST_PLACES;
}

bool page_line(const char *line, const struct dictionary *dictionary, const double *values, char *shown, size_t size,
               struct error *error)
{
    /* Quotes keep the blanks at the start of a line. */
    const size_t length = strlen(line);
    const bool quoted = length >= 2 && line[0] == '"' && line[length - 1] == '"';
    *shown = '\0';
    for (const char *at = line + quoted; at < line + length - quoted;) {
        if (*at != '#' || *++at == '#') {
            const char *start = at;
            text_next_character(&at);
            text_append(shown, size, "%.*s", (int)(at - start), start);
            continue;
        }
        const bool exponential = tolower((unsigned char)*at) == 'e';
        if (exponential && at[1] == '{')
            at++;
        const point_id point = take_point(&at, dictionary, error);
        if (!point)
            return false;
        const double value = values ? values[point] : 0;
        if (exponential) {
            text_append(shown, size, "%s", display_exponential(value).text);
        } else if (point_has(point, TRAIT_BINARY)) {
            text_append(shown, size, "%c", is_bad(value) ? '?' : value != 0 ? '1' : '0');
        } else if (two_digits(at)) {
            text_append(shown, size, "%s", display_field(value, places(at[0]), places(at[1])).text);
            at += 2;
        } else {
            text_append(shown, size, "%s", display_field(value, 4, 1).text);
        }
    }
    return true;
}

point_id page_line_find(const char *line, const struct dictionary *dictionary, const struct point_set *points)
{
    struct error ignored;
    for (const char *at = line; (at = strchr(at, '#'));) {
        if (*++at == '#') {
            at++;
            continue;
        }
        const point_id point = take_point(&at, dictionary, &ignored);
        if (point && point_set_has(points, point))
            return point;
    }
    return POINT_NONE;
}
