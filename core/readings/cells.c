#include "core/readings/cells.h"

#include "core/number.h"
#include "core/readings/words.h"
#include "core/text.h"

#include <ctype.h>
#include <string.h>

const char *cell_unit(const char *text)
{
    static const struct {
        const char *unit, *spellings; /* folded, and without blanks */
    } units[] = {
        {"°C", "°c|ºc|˚c|℃|c|oc|degc|deg_c|degreesc|degreescelsius|celsius|°celsius|gradc|gradcelsius|st.c"},
        {"°F", "°f|ºf|˚f|℉|f|degf|deg_f|degreesf|degreesfahrenheit|fahrenheit|°fahrenheit"},
        {"K", "k|°k|kelvin"},
        {"°", "°|deg"},
        {"%", "%|%rh"},
        {"W", "w"},
        {"kW", "kw"},
        {"MW", "mw"},
        {"Wh", "wh"},
        {"kWh", "kwh"},
        {"MWh", "mwh"},
        {"MJ", "mj"},
        {"GJ", "gj"},
        {"Pa", "pa"},
        {"hPa", "hpa|mbar"},
        {"kPa", "kpa"},
        {"MPa", "mpa"},
        {"bar", "bar"},
        {"l", "l"},
        {"l/h", "l/h"},
        {"m³", "m3|m³"},
        {"m³/h", "m3/h|m³/h"},
        {"m/s", "m/s"},
        {"km/h", "km/h"},
        {"mm", "mm"},
        {"W/m²", "w/m2|w/m²"},
    };
    struct folded bare = words_fold(text);
    size_t length = 0;
    for (const char *at = bare.text; *at; at++)
        if (!strchr(" ()[]", *at))
            bare.text[length++] = *at;
    for (size_t i = 0; length && i < COUNT(units); i++)
        if (words_list_has(units[i].spellings, bare.text, length))
            return units[i].unit;
    return "";
}

const char *cell_title_unit(const char *title)
{
    if (strcasestr(title, "°F") || strstr(title, "℉") || words_mention(title, "fahrenheit|degf"))
        return "°F";
    if (strcasestr(title, "°C") || strstr(title, "℃") || words_mention(title, "celsius|degc"))
        return "°C";
    for (const char *open = strpbrk(title, "(["); open; open = strpbrk(open + 1, "([")) {
        struct label inside;
        text_format(inside.text, sizeof inside.text, "%.*s", (int)strcspn(open, ")]"), open);
        if (*cell_unit(inside.text))
            return cell_unit(inside.text);
    }
    /* A lone F may be a building or a floor, so it counts only after the word for temperature. */
    const struct folded folded = words_fold(title);
    const size_t length = strlen(folded.text);
    static const char *const endings[] = {"tempf",        "temp_f",        "temp f",
                                          "temperaturef", "temperature_f", "temperature f"};
    for (size_t i = 0; i < COUNT(endings); i++)
        if (length >= strlen(endings[i]) && !strcmp(folded.text + length - strlen(endings[i]), endings[i]))
            return "°F";
    return "";
}

/* A formula that failed: #DIV/0! or #NAME? in any language, LibreOffice's Err:502, or a program's infinity. */
static bool is_failed_formula(const char *folded)
{
    const size_t length = strlen(folded);
    if (*folded == '#')
        return length > 2 && strchr("!?", folded[length - 1]);
    const char *word = folded + (*folded == '-' || *folded == '+');
    return words_list_has("err|error|chyba|fehler|inf|infinity|∞", word, strcspn(word, ":"));
}

static bool is_gap(const char *text)
{
    const struct folded folded = words_fold(text);
    return !folded.text[strspn(folded.text, "-.,")] || is_failed_formula(folded.text) ||
           words_list_has("?|na|n/a|n.a.|#n/a|<na>|nan|-nan|null|\\n|nil|none|unavailable|unknown|undefined|missing|"
                          "no data|nodata|not available|offline|bad|nedostupne|nedostupny|neni k dispozici|"
                          "#neni_k_dispozici|nezname|neznamy|chybi|bez dat|#nv|n/v|n.v.|k.a.|k. a.|nicht verfugbar|"
                          "unbekannt|fehlt|keine daten",
                          folded.text, strlen(folded.text));
}

/* Takes the marks out of 1,234.5, 1.234,5 or 1 234,5. Fails unless each has exactly three digits after it. */
static bool drop_thousands_marks(char *number, char *decimal_mark)
{
    const char *point = strrchr(number, '.'), *comma = strrchr(number, ',');
    if (point && comma)
        *decimal_mark = point > comma ? '.' : ',';
    char *to = number;
    for (const char *at = number; *at; at++) {
        const bool groups = strchr(" '", *at) || (*decimal_mark && strchr(".,", *at) && *at != *decimal_mark);
        if (!groups)
            *to++ = *at;
        else if (to == number || !isdigit((unsigned char)to[-1]) || strspn(at + 1, "0123456789") != 3)
            return false;
    }
    *to = '\0';
    return true;
}

static bool read_number(const char *text, char decimal_mark, struct cell *cell)
{
    if (!decimal_mark && number_parse(text, &cell->value))
        return true;
    /* A spreadsheet marks a number that it keeps as text with ' or =. */
    struct folded folded = words_fold(text + (*text == '\'' || *text == '='));
    char *end = folded.text + strspn(folded.text, "+-0123456789.,' ");
    if (*end == 'e')
        end += 1 + strspn(end + 1, "+-0123456789");
    if (!strpbrk(folded.text, "0123456789"))
        return false;
    cell->unit = cell_unit(end);
    if (*end && !*cell->unit && strncmp(end, "°", strlen("°")) != 0)
        return false;
    *end = '\0';
    char *number = text_trim(folded.text);
    cell->decimal_mark = decimal_mark;
    return drop_thousands_marks(number, &cell->decimal_mark) && number_parse(number, &cell->value);
}

static bool read_switch(const char *text, double *value)
{
    const struct folded folded = words_fold(text);
    const size_t length = strlen(folded.text);
    *value = words_list_has("pravda|zap|zapnuto|wahr|ein", folded.text, length);
    return *value != 0 || words_list_has("nepravda|vyp|vypnuto|falsch|aus", folded.text, length) ||
           value_parse(text, value);
}

struct cell cell_read(const char *text, char decimal_mark)
{
    struct cell cell = {.kind = CELL_NUMBER, .unit = ""};
    if (read_number(text, decimal_mark, &cell)) {
        /* The marks of weather services. Other fault values depend on what is measured. */
        const bool marked = cell.value == -999 || cell.value == -999.9 || cell.value == -9999 || cell.value == -9999.9;
        return marked ? (struct cell){CELL_GAP, NAN, "", 0} : cell;
    }
    if (is_gap(text))
        return (struct cell){CELL_GAP, NAN, "", 0};
    if (isalpha((unsigned char)*text) && read_switch(text, &cell.value))
        return (struct cell){CELL_SWITCH, cell.value, "", 0};
    return (struct cell){CELL_TEXT, NAN, "", 0};
}
