#include "comms/meters/mbus.h"

#include "comms/meters/mbus_security.h"
#include "comms/numbers.h"
#include "core/text.h"

#include <string.h>

enum { MORE_BIT = 0x80, EXTENSIONS_MOST = 10, FILLER = 0x2F, REAL = 5, VARIABLE_LENGTH = 13, PLAIN_TEXT = 0x7C };

struct cursor {
    const uint8_t *at, *end;
    bool high_first;
    uint8_t turned[UINT8_MAX];
};

/* NULL if there are not so many bytes left. */
static const uint8_t *take(struct cursor *cursor, size_t count)
{
    if (count > (size_t)(cursor->end - cursor->at))
        return NULL;
    cursor->at += count;
    return cursor->at - count;
}

/* The same for a field of several bytes, which it gives low byte first. That lasts until the next one is taken. */
static const uint8_t *take_field(struct cursor *cursor, size_t count)
{
    const uint8_t *bytes = take(cursor, count);
    if (!bytes || !cursor->high_first)
        return bytes;
    for (size_t i = 0; i < count; i++)
        cursor->turned[i] = bytes[count - 1 - i];
    return cursor->turned;
}

int mbus_measure(const uint8_t *bytes, size_t count)
{
    return ft12_measure(bytes, count, MBUS_SHORT_BODY);
}

double mbus_bcd(const uint8_t *bytes, size_t size)
{
    const bool negative = size && bytes[size - 1] >> 4 == 0xF;
    double value = 0;
    for (size_t i = 2 * size - negative; i-- > 0;) {
        const int digit = bytes[i / 2] >> (i % 2 * 4) & 0xF;
        value = digit > 9 ? (double)NAN : value * 10 + digit;
    }
    return negative ? 0 - value : value;
}

/* The lowest signed number is the standard's mark of an invalid one. */
static double binary(const uint8_t *bytes, size_t size, bool is_signed)
{
    const bool negative = is_signed && size && bytes[size - 1] & 0x80;
    double value = 0;
    for (size_t i = size; i-- > 0;)
        value = value * 256 + (negative ? 255 - bytes[i] : bytes[i]);
    return !size || (negative && value + 1 == ldexp(1, 8 * (int)size - 1)) ? (double)NAN
           : negative                                                      ? -value - 1
                                                                           : value;
}

static void read_date(struct mbus_record *record, const uint8_t *bytes, size_t size)
{
    const uint8_t *date = bytes + (size == 6 ? 3 : size - 2);
    text_format(record->text, sizeof record->text, "%04d-%02d-%02d", 2000 + (date[0] >> 5 | date[1] >> 4 << 3),
                date[1] & 15, date[0] & 31);
    if (size > 2)
        text_append(record->text, sizeof record->text, " %02d:%02d", date[-1] & 31, date[-2] & 63);
    record->quantity = MBUS_DATE;
    record->value = NAN;
}

static bool read_variable_length(struct cursor *cursor, struct mbus_record *record)
{
    const uint8_t *head = take(cursor, 1);
    if (!head || *head > 0xF6)
        return false;
    const size_t kind = *head, size = kind < 0xC0   ? kind
                                      : kind < 0xF0 ? kind & 15
                                      : kind < 0xF5 ? 4 * (kind - 0xEC)
                                                    : 16 * (kind - 0xF2);
    const uint8_t *bytes = take_field(cursor, size);
    if (!bytes)
        return false;
    record->value = kind < 0xC0   ? (double)NAN
                    : kind < 0xE0 ? mbus_bcd(bytes, size) * (kind < 0xD0 ? 1 : -1)
                                  : binary(bytes, size, true);
    /* The last character of a text is its low byte. */
    for (size_t i = 0; kind < 0xC0 && i < size && i + 1 < sizeof record->text; i++)
        record->text[i] = (char)(bytes[size - 1 - i] >= ' ' && bytes[size - 1 - i] <= '~' ? bytes[size - 1 - i] : '?');
    return true;
}

static bool read_value(struct cursor *cursor, struct mbus_record *record, unsigned coding, const uint8_t *codes)
{
    static const uint8_t sizes[] = {0, 1, 2, 3, 4, 4, 6, 8, 0, 1, 2, 3, 4, 0, 6};
    if (coding == VARIABLE_LENGTH)
        return read_variable_length(cursor, record);
    const size_t size = sizes[coding];
    const uint8_t *bytes = take_field(cursor, size);
    if (!bytes)
        return false;
    const bool is_signed = codes[0] != 0xFD && (codes[0] & 0x7F) < 0x78;
    record->value = coding == REAL ? number_from_float(number_decode(bytes, FORMAT_FLOAT32, ORDER_DCBA))
                    : coding > 8   ? mbus_bcd(bytes, size)
                                   : binary(bytes, size, is_signed);
    if ((codes[0] & 0x7E) == 0x6C && (coding == 2 || coding == 4 || coding == 6))
        read_date(record, bytes, size);
    return true;
}

static bool read_record(struct cursor *cursor, struct mbus_record *record, const uint8_t *field)
{
    const unsigned coding = *field & 15u;
    *record = (struct mbus_record){.function = (enum mbus_function)(*field >> 4 & 3), .storage = *field >> 6 & 1};
    for (int i = 0; *field & MORE_BIT; i++) {
        if (i == EXTENSIONS_MOST || !(field = take(cursor, 1)))
            return false;
        record->storage |= (int64_t)(*field & 15) << (1 + 4 * i);
        record->tariff |= (*field >> 4 & 3) << 2 * i;
        record->subunit |= (*field >> 6 & 1) << i;
    }
    uint8_t codes[1 + EXTENSIONS_MOST];
    size_t count = 0;
    do {
        if (count == COUNT(codes) || !(field = take(cursor, 1)))
            return false;
        codes[count++] = *field;
        /* A unit in words. Meters send it straight after the VIF. */
        if (count == 1 && (*field & 0x7F) == PLAIN_TEXT && (!(field = take(cursor, 1)) || !take(cursor, *field)))
            return false;
    } while (codes[count - 1] & MORE_BIT);
    if (!read_value(cursor, record, coding, codes))
        return false;
    mbus_interpret(record, codes, count);
    return true;
}

static bool read_records(struct cursor *cursor, struct mbus_telegram *telegram, struct error *error)
{
    for (const uint8_t *field; (field = take(cursor, 1)) && telegram->count < MBUS_RECORDS;) {
        if (*field == FILLER)
            continue;
        if ((*field & 15) == 15) { /* the rest is the maker's own */
            telegram->more = *field == 0x1F;
            telegram->maker_data = cursor->at < cursor->end;
            break;
        }
        if (!read_record(cursor, &telegram->records[telegram->count++], field))
            return FAIL(error, "record %d is cut short or malformed", telegram->count);
    }
    return true;
}

static void read_fixed(struct cursor *cursor, struct mbus_telegram *telegram)
{
    enum { BINARY_COUNTERS = 1, STORED_COUNTERS = 2, SAME_BUT_HISTORIC = 0x3E };
    telegram->status = take(cursor, 2)[1];
    const uint8_t *units = take(cursor, 2); /* low byte first in either mode */
    telegram->medium = units[0] >> 6 | units[1] >> 6 << 2;
    for (size_t i = 0; i < 2; i++) {
        struct mbus_record *record = &telegram->records[telegram->count++];
        const uint8_t *counter = take_field(cursor, 4);
        const bool historic = (units[i] & 63) == SAME_BUT_HISTORIC;
        record->value = telegram->status & BINARY_COUNTERS ? binary(counter, 4, true) : mbus_bcd(counter, 4);
        record->storage = historic || telegram->status & STORED_COUNTERS;
        mbus_interpret_fixed(record, units[historic ? 0 : i] & 63u);
    }
}

static void read_maker(struct cursor *cursor, struct mbus_telegram *telegram)
{
    const unsigned maker = little_endian16(take_field(cursor, 2));
    for (int i = 0; i < 3; i++)
        telegram->maker[i] = (char)('@' + (maker >> (10 - 5 * i) & 31));
    telegram->version = *take(cursor, 1);
    telegram->medium = *take(cursor, 1);
}

/* From the access number on. */
static bool read_variable(struct cursor *cursor, struct mbus_telegram *telegram, struct error *error)
{
    telegram->status = take(cursor, 2)[1];
    const unsigned signature = little_endian16(take_field(cursor, 2));
    const uint8_t *data = cursor->at;
    const bool read = read_records(cursor, telegram, error);
    telegram->encrypted =
        mbus_is_encrypted(signature, data, (size_t)(cursor->end - data), read ? telegram : NULL, error);
    if (!telegram->encrypted)
        return read;
    telegram->count = 0;
    telegram->more = false;
    return false;
}

bool mbus_decode(const struct frame *frame, struct mbus_telegram *telegram, struct error *error)
{
    enum { APPLICATION_ERROR = 0x70, FIXED = 0x73, NO_HEADER = 0x78, SHORT_HEADER = 0x7A };
    enum { SECURED_LINK = 0x8D, LONG_SECURED_LINK = 0x8F, AUTHENTICATED = 0x90 };
    size_t size;
    const uint8_t *body = ft12_body(frame->bytes, frame->size, &size);
    memset(telegram, 0, sizeof *telegram);
    if (size < 3)
        return FAIL(error, "the frame holds no data");
    telegram->address = body[1];
    telegram->high_first = body[2] == (MBUS_VARIABLE | MBUS_HIGH_FIRST) || body[2] == (FIXED | MBUS_HIGH_FIRST);
    const int kind = telegram->high_first ? body[2] - MBUS_HIGH_FIRST : body[2];
    if (kind == APPLICATION_ERROR)
        return FAIL(error, "the meter reports application error %d", size > 3 ? body[3] : 0);
    if (kind == SECURED_LINK || kind == LONG_SECURED_LINK || kind == AUTHENTICATED)
        return FAIL(error, "CI %02Xh is a layer for encrypted telegrams, which cannot be read", body[2]);
    if (kind != MBUS_VARIABLE && kind != FIXED && kind != NO_HEADER && kind != SHORT_HEADER)
        return FAIL(error, "CI %02Xh is not a kind of answer that can be read", body[2]);
    struct cursor cursor = {.at = body + 3, .end = body + size, .high_first = telegram->high_first};
    if (kind == NO_HEADER)
        return read_records(&cursor, telegram, error);
    if (cursor.end - cursor.at < (kind == FIXED ? 16 : kind == MBUS_VARIABLE ? 12 : 4))
        return FAIL(error, "the header is cut short");
    if (kind != SHORT_HEADER)
        telegram->id = (uint32_t)number_decode(take_field(&cursor, 4), FORMAT_UINT32, ORDER_DCBA);
    if (kind == FIXED) {
        read_fixed(&cursor, telegram);
        return true;
    }
    if (kind == MBUS_VARIABLE)
        read_maker(&cursor, telegram);
    return read_variable(&cursor, telegram, error);
}

void mbus_describe(const struct mbus_telegram *telegram, char *text, size_t size)
{
    const struct {
        bool found;
        const char *words;
    } traits[] = {{telegram->encrypted, "encrypted"},
                  {telegram->high_first, "high byte first"},
                  {telegram->status & MBUS_PERMANENT_ERROR, "permanent error"},
                  {telegram->status & MBUS_TEMPORARY_ERROR, "temporary error"},
                  {telegram->status & MBUS_POWER_LOW, "power low"}};
    *text = '\0';
    for (size_t i = 0; i < COUNT(traits); i++)
        if (traits[i].found)
            text_append(text, size, "%s%s", *text ? ", " : "", traits[i].words);
}

const struct mbus_record *mbus_find(const struct mbus_telegram *telegram, const struct mbus_record *like)
{
    for (const struct mbus_record *record = telegram->records; record < telegram->records + telegram->count; record++)
        if (record->quantity == like->quantity && record->function == like->function && !record->qualified &&
            record->storage == like->storage && record->tariff == like->tariff && record->subunit == like->subunit)
            return record;
    return NULL;
}
