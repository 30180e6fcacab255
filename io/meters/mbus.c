/* Any M-Bus meter. The CF50 and the SVM-840 have their own default values. */
#include "comms/meters/mbus_master.h"
#include "core/process/image.h"
#include "core/text.h"
#include "io/meters/request.h"

#include <stdlib.h>
#include <string.h>

enum { TELEGRAMS_MOST = 16 };

struct memory {
    struct mbus_telegram telegram;
    bool selects_high_first;
    bool has_several_telegrams;
};

static const struct setting settings[] = {
    TEXT(struct mbus_settings, values, .fallback = ""),
    TEXT(struct mbus_settings, secondary, .fallback = ""),
    {0},
};

/* Values besides the records' own quantities, or in handier units. */
static const struct named {
    const char *name, *unit;
    struct mbus_choice choice;
} named[] = {
    {"energy", "kWh", {CHOICE_RECORD, {.quantity = MBUS_ENERGY}, 1000}},
    {"energy_gj", "GJ", {CHOICE_RECORD, {.quantity = MBUS_ENERGY}, 1e9 / 3600}},
    {"power", "kW", {CHOICE_RECORD, {.quantity = MBUS_POWER}, 1000}},
    {"address", "", {.kind = CHOICE_ADDRESS}},
    {"id", "", {.kind = CHOICE_ID}},
    {"error_time", "h", {.kind = CHOICE_ERROR_TIME}},
};

static bool parse_name(const char *word, struct named *value, struct error *error)
{
    for (size_t i = 0; i < COUNT(named); i++) {
        if (text_is(word, named[i].name)) {
            *value = named[i];
            return true;
        }
    }
    const int index = settings_choose(word, mbus_quantity_names, error);
    if (index >= 0)
        *value = (struct named){
            mbus_quantity_names[index], mbus_units[index], {CHOICE_RECORD, {.quantity = (enum mbus_quantity)index}, 1}};
    return index >= 0;
}

static bool parse_value(char *text, struct named *value, struct error *error)
{
    static const char *const qualifiers[] = {"storage", "tariff", "subunit", "max", "min", NULL};
    struct mbus_record *like = &value->choice.like;
    const char *word = text_word(&text);
    if (!parse_name(word ? word : "", value, error))
        return false;
    while ((word = text_word(&text))) {
        const int which = settings_choose(word, qualifiers, error);
        int number = 0;
        if (which < 0)
            return FAIL(error, "%s; values are separated by |", error->text);
        if (which < 3 && (!(word = text_word(&text)) || !integer_parse(word, &number) || number < 0))
            return FAIL(error, "%s needs a number after it", qualifiers[which]);
        like->storage = which == 0 ? number : like->storage;
        like->tariff = which == 1 ? number : like->tariff;
        like->subunit = which == 2 ? number : like->subunit;
        like->function = which == 3 ? MBUS_MAXIMUM : which == 4 ? MBUS_MINIMUM : like->function;
    }
    return true;
}

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    struct mbus_settings *own = device->settings;
    char copy[800], *rest = copy;
    if (*own->secondary && (strlen(own->secondary) > 8 || own->secondary[strspn(own->secondary, "0123456789Ff")]))
        settings_error(reader, device->section, "secondary", "expected the meter's number, of up to 8 digits");
    own->id = (uint32_t)strtoul(own->secondary, NULL, 16);
    text_copy(copy, sizeof copy, *own->values ? own->values : device->driver->variant);
    for (char *part; (part = strsep(&rest, "|"));) {
        struct named value;
        struct error error;
        if (!parse_value(part, &value, &error) ||
            !(device->point_count < METER_VALUES || FAIL(&error, "more than %d values", METER_VALUES))) {
            settings_error(reader, device->section, "values", "%s", error.text);
            return;
        }
        own->chosen[device->point_count] = value.choice;
        request_claim(io, device, reader, value.name, value.unit);
    }
}

static double value_of(const struct mbus_telegram *telegram, const struct mbus_record *like)
{
    const struct mbus_record *record = mbus_find(telegram, like);
    return record ? record->value : BAD;
}

static double pick(const struct mbus_telegram *telegram, const struct mbus_choice *choice)
{
    uint8_t id[4];
    number_encode(id, FORMAT_UINT32, ORDER_DCBA, telegram->id);
    if (choice->kind == CHOICE_ERROR_TIME)
        return value_of(telegram, &(struct mbus_record){.quantity = MBUS_ON_TIME}) -
               value_of(telegram, &(struct mbus_record){.quantity = MBUS_OPERATING_TIME});
    return choice->kind == CHOICE_ADDRESS ? telegram->address
           : choice->kind == CHOICE_ID    ? mbus_bcd(id, sizeof id)
                                          : value_of(telegram, &choice->like) / choice->divisor;
}

/* A meter takes a selection only in its own byte order. */
static bool select_meter(struct poll *poll, struct mbus_session *session, uint32_t id)
{
    struct memory *memory = poll->memory;
    struct error ignored;
    session->high_first = memory->selects_high_first;
    if (mbus_select(session, id, &poll->error))
        return true;
    session->high_first = !session->high_first;
    session->retries = 0;
    if (!mbus_select(session, id, &ignored))
        return false;
    session->retries = poll->device->retries;
    memory->selects_high_first = session->high_first;
    return true;
}

static bool read_telegram(struct poll *poll, struct mbus_session *session, struct mbus_telegram *telegram)
{
    const int earlier_status = session->telegrams ? telegram->status : 0;
    if (!mbus_next(session, telegram, &poll->error))
        return false;
    telegram->status |= earlier_status;
    ((struct memory *)poll->memory)->has_several_telegrams |= telegram->more;
    mbus_describe(telegram, poll->detected.text, sizeof poll->detected.text);
    if (telegram->status & MBUS_PERMANENT_ERROR)
        error_set(&poll->trouble, "the meter reports a permanent error (status %02Xh)", (unsigned)telegram->status);
    return !telegram->encrypted;
}

/* A CF50 is asked with the one frame that the manual gives, unless it has shown that it has several telegrams. */
static bool needs_reset(const struct device *device, const struct memory *memory)
{
    const struct mbus_settings *own = device->settings;
    if (*own->secondary)
        return false;
    return device->driver != &cf50_driver || memory->has_several_telegrams;
}

static bool poll_meter(struct poll *poll)
{
    const struct device *device = poll->device;
    const struct mbus_settings *own = device->settings;
    struct mbus_session session = {.line = poll->line,
                                   .address = device->unit,
                                   .answer_ms = (int)device->answer_time_ms,
                                   .retries = device->retries};
    struct mbus_telegram *telegram = &((struct memory *)poll->memory)->telegram;
    double values[METER_VALUES] = {0};
    if (!line_ready(poll->line, &device->link, MBUS_FRAMING, &poll->error) ||
        (*own->secondary && !select_meter(poll, &session, own->id)))
        return false;
    if (needs_reset(device, poll->memory))
        mbus_reset(&session, &poll->error);
    for (bool more = true; more;) {
        if (!read_telegram(poll, &session, telegram))
            return false;
        more = false;
        for (int i = 0; i < device->point_count; i++) {
            if (session.telegrams == 1 || is_bad(values[i]))
                values[i] = pick(telegram, &own->chosen[i]);
            more |= is_bad(values[i]) && telegram->more && session.telegrams < TELEGRAMS_MOST;
        }
    }
    request_put(poll, values);
    return true;
}

#define MBUS_DRIVER                                                                                                    \
    REQUEST_DRIVER, .settings = settings, .settings_size = sizeof(struct mbus_settings),                               \
                    .memory_size = sizeof(struct memory), .configure = configure, .poll = poll_meter

const struct driver mbus_driver = {
    .name = "mbus", MBUS_DRIVER, .variant = "energy|volume|power|flow|flow_temperature|return_temperature"};
const struct driver cf50_driver = {
    .name = "cf50", MBUS_DRIVER, .variant = "energy_gj|volume|power|flow|flow_temperature|return_temperature"};
const struct driver svm840_driver = {.name = "svm-840",
                                     MBUS_DRIVER,
                                     .variant = "address|id|operating_time|error_time|energy_gj|volume|volume subunit "
                                                "1|flow_temperature|return_temperature|difference|power|flow"};
