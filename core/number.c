#include "core/number.h"

#include "core/text.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *name;
    int64_t ms;
} units[] = {{"d", DAY_MS}, {"h", HOUR_MS}, {"m", MINUTE_MS}, {"s", SECOND_MS}, {"ms", 1}, {"min", MINUTE_MS}};

bool number_parse(const char *text, double *value)
{
    char plain[64];
    size_t length = 0;
    /* Word processors turn a hyphen into a minus sign or a dash. */
    if (!strncmp(text, "−", 3) || !strncmp(text, "–", 3)) {
        plain[length++] = '-';
        text += 3;
    }
    for (; *text; text++) {
        if (length == sizeof plain - 1 || !strchr("0123456789+-.,eE", *text))
            return false;
        plain[length++] = (char)(*text == ',' ? '.' : *text);
    }
    plain[length] = '\0';
    char *end;
    const double parsed = strtod(plain, &end);
    if (end == plain || *end || !isfinite(parsed))
        return false;
    *value = parsed;
    return true;
}

bool integer_parse(const char *text, int *value)
{
    const size_t length = strlen(text);
    const bool suffixed = length > 1 && tolower((unsigned char)text[length - 1]) == 'h';
    char *end;
    errno = 0;
    const long long parsed = strtoll(text, &end, suffixed || !strncasecmp(text, "0x", 2) ? 16 : 10);
    if (end == text || end != text + length - suffixed || errno || parsed < INT_MIN || parsed > INT_MAX)
        return false;
    *value = (int)parsed;
    return true;
}

bool value_parse(const char *text, double *value)
{
    static const char *const words[] = {"off", "on", "no", "yes", "false", "true"};
    for (size_t i = 0; i < COUNT(words); i++) {
        if (text_is(text, words[i])) {
            *value = (double)(i % 2);
            return true;
        }
    }
    return number_parse(text, value);
}

static int64_t unit_ms(const char *name, size_t length)
{
    for (size_t i = 0; i < COUNT(units); i++)
        if (strlen(units[i].name) == length && !strncasecmp(name, units[i].name, length))
            return units[i].ms;
    return 0;
}

bool duration_parse(const char *text, int64_t *ms)
{
    double total = 0;
    if (!*text)
        return false;
    for (text += !strcmp(text, "0"); *text; text += strspn(text, " ")) {
        const size_t digits = strspn(text, "0123456789.,");
        struct label part;
        double count;
        text_format(part.text, sizeof part.text, "%.*s", (int)digits, text);
        if (digits > 20 || !number_parse(part.text, &count))
            return false;
        text += digits + strspn(text + digits, " ");
        size_t letters = 0;
        while (isalpha((unsigned char)text[letters]))
            letters++;
        const int64_t unit = unit_ms(text, letters);
        if (!unit)
            return false;
        total += count * (double)unit;
        text += letters;
    }
    if (total > 36525.0 * DAY_MS)
        return false;
    *ms = llround(total);
    return true;
}

struct label number_text(double value)
{
    struct label label;
    if (isnan(value))
        return (struct label){"bad"};
    /* From 1000 up, keep every whole digit and four decimals: meter totals live there. */
    const double size = fabs(value);
    const int digits = size < 1000 ? 7 : size < 1e10 ? 5 + (int)log10(size) : 16;
    text_format(label.text, sizeof label.text, "%.*g", digits, value + 0.0);
    return label;
}

struct label number_rounded(double value, int decimals)
{
    const double scale = pow(10, decimals);
    return number_text(fabs(value) < 1e12 ? round(value * scale) / scale : value);
}

struct label duration_text(int64_t ms)
{
    struct label label = {""};
    for (size_t i = 0; i < COUNT(units) && ms > 0; i++) {
        if (ms >= units[i].ms)
            text_append(label.text, sizeof label.text, "%" PRId64 "%s", ms / units[i].ms, units[i].name);
        ms %= units[i].ms;
    }
    return label.text[0] ? label : (struct label){"0s"};
}
