#include "regulator/notify/settings.h"

#include "core/text.h"
#include "db/revision.h"

#include <string.h>

static const char *const starttls_names[] = {"offered", "required", "never", NULL};

static bool parse_events(const char *text, void *field, struct error *error)
{
    const char *names[NOTICE_CHOICES + 1] = {NULL};
    for (int kind = 0; kind < NOTICE_CHOICES; kind++)
        names[kind] = notice_types[kind].name;
    char words[DOCUMENT_LINE_LIMIT + 1], *rest = words;
    text_copy(words, sizeof words, text);
    for (const char *word; (word = text_word(&rest));) {
        const int kind = settings_choose(word, names, error);
        if (kind < 0)
            return false;
        *(unsigned *)field |= 1u << kind;
    }
    return true;
}

static const struct setting destination_keys[] = {
    TEXT(struct destination, url, .fallback = ""),
    TEXT(struct destination, url_file, .fallback = ""),
    TEXT(struct destination, user, .fallback = ""),
    TEXT(struct destination, password_file, .fallback = ""),
    TEXT(struct destination, token_file, .fallback = ""),
    TEXT(struct destination, header_file, .fallback = ""),
    TEXT(struct destination, ca_file, .fallback = ""),
    CUSTOM(struct destination, to, .parse = recipients_parse),
    CUSTOM(struct destination, from, .parse = mail_address_parse),
    CHOICE(struct destination, starttls, .choices = starttls_names, .fallback = "offered"),
    FLAG(struct destination, allow_plaintext, .fallback = "no"),
    DURATION(struct destination, timeout, .fallback = "20s", .low = SECOND_MS, .high = 5 * MINUTE_MS),
    {0},
};

static const struct setting target_keys[] = {
    CHOICE(struct target_settings, language, .choices = language_names, .fallback = "en"),
    CUSTOM(struct target_settings, events, .parse = parse_events, .fallback = "alarm clear restart"),
    SETTING("alarms", SETTING_TEXT, struct target_settings, alarms.words, .fallback = ""),
    SETTING("except", SETTING_TEXT, struct target_settings, except.words, .fallback = ""),
    DURATION(struct target_settings, escalate_after, .fallback = "off", .may_be_off = true, .low = SECOND_MS,
             .high = 7.0 * DAY_MS),
    DURATION(struct target_settings, heartbeat, .fallback = "off", .may_be_off = true, .low = SECOND_MS,
             .high = 7.0 * DAY_MS),
    DURATION(struct target_settings, bundle, .fallback = "30s", .low = SECOND_MS, .high = HOUR_MS),
    {0},
};

struct reading {
    struct reader *reader;
    struct section *section;
    alarm_check *is_alarm;
    const void *plant;
};

static void refuse_keys(const struct reading *reading, const char *one, const char *other, const char *cause)
{
    if (section_entry(reading->section, one))
        settings_error(reading->reader, reading->section, one, "%s", cause);
    if (section_entry(reading->section, other))
        settings_error(reading->reader, reading->section, other, "%s", cause);
}

static void check_destination(const struct reading *reading, struct target_settings *target)
{
    struct destination *destination = &target->destination;
    struct error error;
    if (!*destination->url == !*destination->url_file)
        settings_error(reading->reader, reading->section, "url", "give either url or url_file");
    else if (*destination->url && !destination_route(destination, destination->url, &target->route, &error))
        settings_error(reading->reader, reading->section, "url", "%s", error.text);
    else if (destination->to.count)
        refuse_keys(reading, "token_file", "header_file", "it is for a webhook, not for mail");
    else
        refuse_keys(reading, "from", "starttls", "it is for mail, not for a webhook");
    if (!*destination->user != !*destination->password_file)
        settings_error(reading->reader, reading->section, *destination->user ? "user" : "password_file",
                       "user and password_file go together");
    if (*destination->token_file && *destination->password_file)
        settings_error(reading->reader, reading->section, "token_file", "give either a token or a password");
    if (!*destination->from && !mail_address_parse(destination->user, destination->from, &error))
        text_copy(destination->from, sizeof destination->from, destination->to.address[0]);
}

/* A point, or a range such as h1-h8. */
static bool add_points(const struct reading *reading, const char *key, char *word, struct point_set *points,
                       struct error *error)
{
    const struct dictionary *dictionary = reading->reader->dictionary;
    char *dash = strchr(word, '-');
    if (dash)
        *dash = '\0';
    const point_id first = dictionary_find(dictionary, word, error);
    const point_id last = dash && first ? dictionary_find(dictionary, dash + 1, error) : first;
    if (!last)
        return false;
    if (last < first || point_family(first) != point_family(last))
        return FAIL(error, "%s to %s is not a range like h1-h8", word, point_name(last).text);
    bool any = false;
    for (point_id point = first; point <= last; point++) {
        point_set_add(points, point);
        any |= reading->is_alarm(reading->plant, word, point);
    }
    if (!any)
        problem_warning(reading->reader->problems, section_line(reading->section, key),
                        "[%s] %s: %s is not an alarm of this plant", reading->section->title, key, word);
    return true;
}

static void read_choice(const struct reading *reading, const char *key, struct alarm_choice *choice)
{
    char words[DOCUMENT_LINE_LIMIT + 1], *rest = words;
    struct error error;
    text_copy(words, sizeof words, choice->words);
    for (char *word; (word = text_word(&rest));)
        if (!reading->is_alarm(reading->plant, word, POINT_NONE) &&
            !add_points(reading, key, word, &choice->points, &error))
            settings_error(reading->reader, reading->section, key, "%s", error.text);
}

static void read_target(const struct reading *reading, struct target_settings *target)
{
    struct section *section = reading->section;
    if (settings_read(reading->reader, section, destination_keys, &target->destination))
        check_destination(reading, target);
    settings_read(reading->reader, section, target_keys, target);
    if (target->escalate_after_ms && !section_entry(section, "events"))
        target->events = 1u << NOTICE_ALARM | 1u << NOTICE_CLEAR | 1u << NOTICE_ACK;
    if (target->escalate_after_ms && !(target->events & 1u << NOTICE_ALARM))
        settings_error(reading->reader, section, "events", "an escalation needs \"alarm\" among them");
    read_choice(reading, "alarms", &target->alarms);
    read_choice(reading, "except", &target->except);
    for (size_t i = 0; i < section->count; i++) {
        const struct entry *entry = &section->entries[i];
        target->checksum = 31 * (31 * target->checksum + text_crc(entry->key)) + text_crc(entry->value);
    }
}

void notify_read(struct notify_settings *settings, struct reader *reader, alarm_check *is_alarm, const void *plant)
{
    for (size_t i = 0; i < reader->document->count; i++) {
        struct section *section = &reader->document->sections[i];
        if (!text_is(section->kind, "notify"))
            continue;
        const char *name = *section->name ? section->name : "notify";
        if (settings->count == NOTIFY_TARGETS) {
            problem_error(reader->problems, section->line, "more than %d [notify] sections", NOTIFY_TARGETS);
        } else if (strlen(name) >= TARGET_NAME_SIZE || notify_find(settings, name)) {
            problem_error(reader->problems, section->line, "[%.60s] needs a name of its own, of at most %d bytes",
                          section->title, TARGET_NAME_SIZE - 1);
        } else {
            struct target_settings *target = APPEND(settings->targets, settings->count);
            text_copy(target->name, sizeof target->name, name);
            read_target(&(struct reading){reader, section, is_alarm, plant}, target);
            continue;
        }
        settings_skip(section);
    }
}

const struct target_settings *notify_find(const struct notify_settings *settings, const char *name)
{
    for (size_t i = 0; i < settings->count; i++)
        if (text_is(settings->targets[i].name, name))
            return &settings->targets[i];
    return NULL;
}

static bool is_chosen(const struct alarm_choice *choice, const char *alarm)
{
    char words[DOCUMENT_LINE_LIMIT + 1], *rest = words;
    text_copy(words, sizeof words, choice->words);
    for (const char *word; (word = text_word(&rest));)
        if (text_is(word, alarm))
            return true;
    return point_set_has(&choice->points, point_by_name(alarm));
}

bool target_chooses_alarm(const struct target_settings *target, const char *alarm)
{
    return (!*target->alarms.words || is_chosen(&target->alarms, alarm)) && !is_chosen(&target->except, alarm);
}
