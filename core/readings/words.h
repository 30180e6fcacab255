/* What titles and other words in a table mean, in English, Czech and German. */
#pragma once

#include "core/base.h"

enum title_role {
    TITLE_OTHER,
    TITLE_TIME, /* a date, a time of day, or both */
    TITLE_YEAR,
    TITLE_MONTH,
    TITLE_DAY,
    TITLE_HOUR,
    TITLE_MINUTE,
    TITLE_SECOND,
    TITLE_ZONE,
    TITLE_SENSOR,    /* names the row's sensor, unless it holds numbers */
    TITLE_SENSOR_ID, /* names it even by a number */
    TITLE_VALUE,
    TITLE_UNIT,
    TITLE_ROLES
};

/* In lower case and without accents, cut to fit. */
struct folded {
    char text[256];
};
struct folded words_fold(const char *text);

/* Whether the first `length` bytes of a text are one entry of a list such as "one|two words". */
bool words_list_has(const char *list, const char *text, size_t length);

/* Whether any run of letters in a text is in such a list, once folded. */
bool words_mention(const char *text, const char *list);

/* The number of letters that a folded text begins with. */
size_t words_letters(const char *folded);

enum title_role words_title_role(const char *title);

/* From 1, or 0 for none. These take one folded word. */
int words_month(const char *word, size_t length);
bool words_is_weekday(const char *word, size_t length);

/* Whether a cell labels a row of totals or means. */
bool words_is_total(const char *cell);
