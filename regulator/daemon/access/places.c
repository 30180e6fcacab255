#include "regulator/daemon/access/places.h"

#include "core/process/points.h"
#include "core/settings/secret_spans.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MESSAGE_SIZE = 400 };

/* What follows these may hold a relative path, a bare host or a line of the file, which nothing tells from words. */
static const char *const openings[] = {"not in force: ", "the plant file is not used: ", ": applied ",
                                       "] is not reached: ", "the MQTT broker cannot be reached: "};

/* These sections name hosts, files and people. */
static const char *const titles[] = {"[user", "[server", "[notify", "[mqtt", "[device", "[panel"};

/* The members of the status that are hidden whole, as {list or object, member}. */
static const char *const members[][2] = {
    {"devices", "link"}, {"servers", "listen"}, {"notify", "last_error"}, {"mqtt", "error"}};

static void cut_after_opening(char *text, size_t size)
{
    for (size_t i = 0; i < COUNT(openings); i++) {
        char *found = strstr(text, openings[i]);
        if (found) {
            found[strlen(openings[i])] = '\0';
            text_append(text, size, HIDDEN);
        }
    }
}

static void cut_after_title(char *text)
{
    for (char *at = strchr(text, '['); at; at = strchr(at + 1, '['))
        for (size_t i = 0; i < COUNT(titles); i++)
            if (!strncasecmp(at, titles[i], strlen(titles[i])) && strchr(at, ']'))
                strchr(at, ']')[1] = '\0';
}

/* A whole path, a URL, or a path before the colon of its error. */
static bool is_place(const char *word, size_t length)
{
    const bool has_slash = memchr(word, '/', length) != NULL;
    return has_slash && (*word == '/' || word[length - 1] == ':' || memmem(word, length, "://", strlen("://")));
}

/* A path may hold blanks, so it is taken to last until its error begins. */
static size_t measure_place(const char *place)
{
    const char *cause = strstr(place, ": ");
    return cause ? (size_t)(cause - place) : strlen(place);
}

void places_hide(char *text, size_t size)
{
    cut_after_opening(text, size);
    char *copy = duplicate(text);
    *text = '\0';
    for (const char *at = copy; *at;) {
        const size_t word = strcspn(at, " ");
        if (is_place(at, word)) {
            text_append(text, size, HIDDEN);
            at += measure_place(at);
        } else {
            const size_t length = word + strspn(at + word, " ");
            text_append(text, size, "%.*s", (int)length, at);
            at += length;
        }
    }
    free(copy);
}

static void hide_in_member(cJSON *item, const char *key)
{
    char text[MESSAGE_SIZE];
    text_copy(text, sizeof text, json_text(item, key));
    if (text_is(json_text(item, "kind"), "config") || !strncmp(text, "revision ", strlen("revision ")))
        cut_after_title(text);
    places_hide(text, sizeof text);
    if (*text)
        cJSON_SetValuestring(cJSON_GetObjectItem(item, key), text);
}

bool json_is_about_point(const cJSON *item)
{
    if (!cJSON_IsObject(item))
        return false;
    const bool is_explanation = json_member(item, "tree") != NULL;
    return is_explanation || *json_text(item, "point") || point_by_name(json_text(item, "alarm"));
}

void places_hide_in_item(cJSON *item)
{
    if (!json_is_about_point(item))
        hide_in_member(item, "text");
}

static void hide_member(cJSON *item, const char *key)
{
    if (*json_text(item, key))
        cJSON_SetValuestring(cJSON_GetObjectItem(item, key), HIDDEN);
}

void places_hide_in_status(cJSON *status)
{
    cJSON *item;
    for (size_t i = 0; i < COUNT(members); i++) {
        cJSON *part = cJSON_GetObjectItem(status, members[i][0]);
        if (cJSON_IsObject(part))
            hide_member(part, members[i][1]);
        else
            cJSON_ArrayForEach(item, part) hide_member(item, members[i][1]);
    }
    cJSON_ArrayForEach(item, json_member(status, "devices")) hide_in_member(item, "last_error");
    cJSON_ArrayForEach(item, json_member(status, "alarms")) places_hide_in_item(item);
}
