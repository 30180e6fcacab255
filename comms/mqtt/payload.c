#include "comms/mqtt/payload.h"

#include "core/clock.h"
#include "core/json.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Firmware prints a failed measurement as nan or inf, which JSON lacks. They are read as null. */
static cJSON *parse_with_nan(const char *text)
{
    char *mended = allocate(2 * strlen(text) + 1, 1), *to = mended;
    bool quoted = false;
    for (const char *at = text; *at;) {
        const char *word = at + (*at == '-');
        if (!quoted && (!strncasecmp(word, "nan", 3) || !strncasecmp(word, "inf", 3))) {
            at = word + (strncasecmp(word, "infinity", 8) ? 3 : 8);
            to = stpcpy(to, "null");
            continue;
        }
        quoted ^= *at == '"';
        if (*at == '\\' && at[1])
            *to++ = *at++;
        *to++ = *at++;
    }
    cJSON *json = cJSON_ParseWithOpts(mended, NULL, true);
    free(mended);
    return json;
}

void payload_parse(struct payload *payload, const char *bytes, size_t size)
{
    *payload = (struct payload){.size = size};
    /* Some firmware sends the end of its C string too. */
    if (size && !bytes[size - 1])
        size--;
    if (size > PAYLOAD_LIMIT || memchr(bytes, 0, size))
        return;
    char *copy = memcpy(allocate(size + 1, 1), bytes, size);
    payload->text = duplicate(text_trim(copy));
    payload->json = cJSON_ParseWithOpts(payload->text, NULL, true);
    if (!payload->json && *payload->text && strchr("{[", *payload->text))
        payload->json = parse_with_nan(payload->text);
    free(copy);
}

void payload_free(struct payload *payload)
{
    free(payload->text);
    cJSON_Delete(payload->json);
}

/* A key may itself hold dots, so each one that the path begins with is tried. A list's keys are 0, 1 and so on. */
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than cJSON nests */
static const cJSON *find_member(const cJSON *parent, const char *path)
{
    const cJSON *found = cJSON_IsObject(parent) ? json_member(parent, path) : NULL;
    int place = 0;
    for (const cJSON *child = parent->child; child && !found; child = child->next) {
        char number[16];
        text_format(number, sizeof number, "%d", place++);
        const char *key = child->string ? child->string : number;
        const size_t length = strlen(key);
        if (strncmp(path, key, length) != 0)
            continue;
        if (!path[length] || (path[length] == '.' && cJSON_IsNull(child)))
            found = child;
        else if (path[length] == '.')
            found = find_member(child, path + length + 1);
    }
    return found;
}

static double text_value(const char *text)
{
    static const char *const words[][2] = {{"close", "open"}, {"closed", "opened"}, {"offline", "online"}};
    char copy[64];
    double value = NAN;
    if (strlen(text) >= sizeof copy)
        return NAN;
    text_copy(copy, sizeof copy, text);
    const char *word = text_trim(copy);
    for (size_t i = 0; i < COUNT(words); i++)
        if (text_is(word, words[i][0]) || text_is(word, words[i][1]))
            return text_is(word, words[i][1]);
    value_parse(word, &value);
    return value;
}

static double json_value(const cJSON *item)
{
    if (cJSON_IsString(item))
        return text_value(item->valuestring);
    if (cJSON_IsBool(item))
        return cJSON_IsTrue(item);
    return cJSON_IsNumber(item) && isfinite(item->valuedouble) ? item->valuedouble : NAN;
}

bool payload_value(const struct payload *payload, const char *field, double *value, struct error *remark)
{
    remark->text[0] = '\0';
    if (!payload->text && payload->size > PAYLOAD_LIMIT)
        return FAIL(remark, "the message is longer than %d bytes", PAYLOAD_LIMIT);
    if (!payload->text || !*payload->text)
        return FAIL(remark, "the message holds no text");
    if (*field && !payload->json)
        return FAIL(remark, "the message is not JSON");
    const cJSON *item = *field ? find_member(payload->json, field) : payload->json;
    if (*field && !item)
        return FAIL(remark, "the message has no \"%s\"", field);
    *value = item ? json_value(item) : text_value(payload->text);
    if (item && (cJSON_IsObject(item) || cJSON_IsArray(item)))
        error_set(remark, "field must name a member, such as \"%s%s%.40s\"", field, *field ? "." : "",
                  item->child && item->child->string ? item->child->string : "0");
    else if (isnan(*value))
        error_set(remark, "the value is %s", cJSON_IsNull(item) ? "null" : "not a number");
    text_make_printable(remark->text);
    return true;
}

bool payload_is_switch(const struct payload *payload, const char *field)
{
    const cJSON *item = *field && payload->json ? find_member(payload->json, field) : payload->json;
    const char *text = item ? cJSON_GetStringValue(item) : payload->text;
    return cJSON_IsBool(item) || (text && !strpbrk(text, "0123456789") && !isnan(text_value(text)));
}

bool payload_time(const struct payload *payload, int64_t *unix_s)
{
    const int64_t unix_ms = json_integer(payload->json, "last_seen", 0);
    if (unix_ms > 0) {
        /* In milliseconds, such a number would be from before 1974. */
        *unix_s = unix_ms < 100000000000 ? unix_ms : unix_ms / SECOND_MS;
        return true;
    }
    return clock_parse(json_text(payload->json, "last_seen"), unix_s);
}
