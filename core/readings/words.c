#include "core/readings/words.h"

#include "core/text.h"

#include <ctype.h>
#include <string.h>
#include <uchar.h>

static char without_accent(uint32_t code)
{
    static const char32_t accented[] = U"áäčďéěíňóöřšťúůüýžßÁÄČĎÉĚÍŇÓÖŘŠŤÚŮÜÝŽ−–—";
    static const char plain[] = "aacdeeinoorstuuuyzsaacdeeinoorstuuuyz---";
    for (size_t i = 0; accented[i]; i++)
        if (accented[i] == code)
            return plain[i];
    return code == 0x202F || code == 0x2009 ? ' ' : '\0'; /* the narrow blanks before AM and PM */
}

struct folded words_fold(const char *text)
{
    struct folded folded;
    char *to = folded.text;
    while (*text && to < folded.text + sizeof folded.text - 5) {
        const char *start = text;
        const uint32_t code = text_next_character(&text);
        const char letter = (char)(code < 0x80 ? tolower((int)code) : without_accent(code));
        if (letter)
            *to++ = letter;
        else if (code < 0x300 || code > 0x36F) /* a Mac writes an accent as a character of its own */
            to = mempcpy(to, start, (size_t)(text - start));
    }
    *to = '\0';
    return folded;
}

bool words_list_has(const char *list, const char *text, size_t length)
{
    while (*list) {
        const size_t entry = strcspn(list, "|");
        if (entry == length && !strncmp(list, text, length))
            return true;
        list += entry + (list[entry] != '\0');
    }
    return false;
}

size_t words_letters(const char *folded)
{
    size_t length = 0;
    while (folded[length] >= 'a' && folded[length] <= 'z')
        length++;
    return length;
}

bool words_mention(const char *text, const char *list)
{
    const struct folded folded = words_fold(text);
    for (const char *at = folded.text; *at;) {
        const size_t length = words_letters(at);
        if (length && words_list_has(list, at, length))
            return true;
        at += length ? length : 1;
    }
    return false;
}

/* The words of a title, one blank apart, without brackets and zones: "Hour_UTC [h]" is "hour". */
static void bare_title(const char *title, char *bare, size_t size)
{
    const struct folded folded = words_fold(title);
    *bare = '\0';
    for (const char *at = folded.text; *at && !(*bare && strchr("([", *at));) {
        const size_t length = strspn(at, "abcdefghijklmnopqrstuvwxyz0123456789");
        if (length && !words_list_has("utc|gmt|cet|mez|local", at, length))
            text_append(bare, size, "%s%.*s", *bare ? " " : "", (int)length, at);
        at += length ? length : 1;
    }
}

enum title_role words_title_role(const char *title)
{
    /* NOLINTBEGIN(bugprone-suspicious-missing-comma): a list may take several lines */
    static const char *const titles[TITLE_ROLES] = {
        [TITLE_TIME] = "dt|ts|when|last changed|last updated|last reported|created at|termin",
        [TITLE_YEAR] = "year|yr|yyyy|yy|rok|jahr|jjjj|rrrr",
        [TITLE_MONTH] = "month|mo|mon|mm|mesic|monat",
        [TITLE_DAY] = "day|dy|dd|den|tag",
        [TITLE_HOUR] = "hour|hr|hh|hodina|hod|stunde|std",
        [TITLE_MINUTE] = "minute|min|mi|minuta|minuty",
        [TITLE_SECOND] = "second|sec|ss|sekunda|sekunde",
        [TITLE_ZONE] = "zone|tz|timezone|time zone|offset|offset seconds|zeitzone|casove pasmo|casova zona|pasmo",
        [TITLE_SENSOR] = "sensor|sensor name|entity|name|friendly name|device|device name|point|topic|channel|series|"
                         "element|parameter|variable|quantity|metric|measurement|field|location|room|station name|"
                         "timefunc|vtype|cidlo|senzor|snimac|nazev|prvek|velicina|misto|mistnost|zarizeni|kanal|"
                         "fuhler|fuehler|gerat|messstelle|messgrose|raum|ort|produkt code",
        [TITLE_SENSOR_ID] = "entity id|statistic id|metadata id|sensor id|sensorid|device id|station|station id|"
                            "stations id|sdo id|location id|wsi|stanice|stanice id|id stanice|id cidla",
        [TITLE_VALUE] = "value|val|state|reading|hodnota|stav|wert|messwert|zustand",
        [TITLE_UNIT] = "unit|units|unit of measurement|jednotka|einheit",
    };
    /* NOLINTEND(bugprone-suspicious-missing-comma) */
    char bare[64];
    bare_title(title, bare, sizeof bare);
    for (enum title_role role = TITLE_TIME; role < TITLE_ROLES; role++)
        if (words_list_has(titles[role], bare, strlen(bare)))
            return role;
    const bool timed = words_mention(bare, "time|date|datetime|timestamp|unix|unixtime|epoch|hhmm|yyyymmdd|yyyymmddhh|"
                                           "yyyymmddhhmm|cas|datum|zeit|uhrzeit|zeitstempel|zeitpunkt");
    return timed || (!*bare && words_mention(title, "utc|gmt")) ? TITLE_TIME : TITLE_OTHER;
}

int words_month(const char *word, size_t length)
{
    static const char *const months[] = {
        "jan|january|januar|janner|led|leden|ledna|i",
        "feb|february|februar|uno|unor|unora|ii",
        "mar|march|marz|maerz|mrz|bre|brezen|brezna|iii",
        "apr|april|dub|duben|dubna|iv",
        "may|mai|kve|kveten|kvetna|v",
        "jun|june|juni|cvn|cerven|cervna|vi",
        "jul|july|juli|cvc|cervenec|cervence|vii",
        "aug|august|srp|srpen|srpna|viii",
        "sep|sept|september|zar|zari|ix",
        "oct|october|okt|oktober|rij|rijen|rijna|x",
        "nov|november|lis|listopad|listopadu|xi",
        "dec|december|dez|dezember|pro|prosinec|prosince|xii",
    };
    for (size_t i = 0; i < COUNT(months); i++)
        if (words_list_has(months[i], word, length))
            return (int)i + 1;
    return 0;
}

bool words_is_weekday(const char *word, size_t length)
{
    return words_list_has("mon|tue|wed|thu|fri|sat|sun|monday|tuesday|wednesday|thursday|friday|saturday|sunday|"
                          "po|ut|st|ct|pa|so|ne|pondeli|utery|streda|ctvrtek|patek|sobota|nedele|"
                          "mo|di|mi|do|fr|sa|montag|dienstag|mittwoch|donnerstag|freitag|samstag|sonntag",
                          word, length);
}

bool words_is_total(const char *cell)
{
    return !isdigit((unsigned char)*cell) &&
           words_mention(cell, "total|totals|subtotal|sum|summary|average|avg|mean|median|min|max|minimum|maximum|"
                               "count|celkem|celkovy|soucet|suma|prumer|pocet|summe|gesamt|gesamtergebnis|"
                               "ergebnis|mittel|mittelwert|durchschnitt|anzahl");
}
