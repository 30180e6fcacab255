#include "comms/meters/text.h"

#include "core/text.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_FIELD = 24 };

int meter_value_count(const struct text_meter *meter)
{
    int count = 0;
    while (meter->values[count].name)
        count++;
    return count;
}

static bool is_numeric(uint8_t byte)
{
    return byte && strchr("0123456789+-.,", byte);
}

static bool parse_field(const uint8_t *bytes, size_t size, double *value)
{
    char text[LONGEST_FIELD + 1] = "";
    if (size > LONGEST_FIELD || memchr(bytes, 0, size))
        return false;
    memcpy(text, bytes, size);
    return number_parse(text_trim(text), value);
}

/* HW3DP and HD3DP */

void hygrometer_finish(struct frame *frame, bool summed)
{
    char sum[3];
    text_format(sum, sizeof sum, "%02X", bytes_sum(frame->bytes, frame->size));
    frame_add(frame, sum, summed ? 2 : 0);
    frame_add_byte(frame, '\r');
}

static void ask_hygrometer(int address, uint8_t code, struct frame *request, bool summed)
{
    char text[8];
    text_format(text, sizeof text, "#%02X%c", (unsigned)address, code);
    frame_add(request, text, strlen(text));
    hygrometer_finish(request, summed);
}

static void ask_hw3dp(int address, uint8_t code, struct frame *request)
{
    ask_hygrometer(address, code, request, false);
}

static void ask_hd3dp(int address, uint8_t code, struct frame *request)
{
    ask_hygrometer(address, code, request, true);
}

static int measure_hygrometer(const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; bytes[0] == '>' && i < HYGROMETER_ANSWER + 2; i++) {
        if (i == count)
            return FRAME_UNFINISHED;
        if (bytes[i] == '\r')
            return (int)i + 1;
        if (i && bytes[i] == '>')
            break;
    }
    return NOT_A_FRAME;
}

static bool decode_hygrometer(const struct text_meter *meter, const struct frame *request, const struct frame *answer,
                              double *values)
{
    struct frame sound = {0};
    if (answer->size < HYGROMETER_ANSWER)
        return false;
    frame_add(&sound, answer->bytes, HYGROMETER_ANSWER - 1);
    hygrometer_finish(&sound, meter == &hd3dp_meter);
    return answer->size == sound.size && !memcmp(answer->bytes, sound.bytes, sound.size) &&
           !memcmp(answer->bytes + 1, request->bytes + 1, 3) && parse_field(answer->bytes + 4, 6, values);
}

#define HYGROMETER(temperature, humidity, dew_point, moisture)                                                         \
    .usual = {9600, 8, 'N', 1}, .measure = measure_hygrometer, .decode = decode_hygrometer,                            \
    .values = {{"temperature", "°C", temperature, 0},                                                                  \
               {"humidity", "%", humidity, 0},                                                                         \
               {"dew_point", "°C", dew_point, 0},                                                                      \
               {"moisture", "g/kg", moisture, 0}}

const struct text_meter hw3dp_meter = {HYGROMETER('0', '1', '2', '3'), .ask = ask_hw3dp};
const struct text_meter hd3dp_meter = {HYGROMETER('T', 'H', 'D', 'M'), .ask = ask_hd3dp};

/* EESA MT200 */

enum { MT200_DATE = 0x42, MT200_TIME = 0x43 };

static void ask_mt200(int address, uint8_t code, struct frame *request)
{
    (void)address;
    frame_add(request, (const uint8_t[]){4, code, 0}, 3);
    frame_add_byte(request, 0u - bytes_xor(request->bytes, 3));
}

static int measure_mt200(const uint8_t *bytes, size_t count)
{
    for (size_t i = 1; bytes[0] == 0 && i <= LONGEST_FIELD; i++) {
        if (i == count)
            return FRAME_UNFINISHED;
        if (!is_numeric(bytes[i]) && bytes[i] != ' ' && bytes[i] != ':' && bytes[i] != '/')
            return bytes[i] == 0 && i > 1 ? (int)i + 1 : NOT_A_FRAME;
    }
    return NOT_A_FRAME;
}

/* Reads up to three groups of digits, and returns how many; 0 for more, or for one that is too long. */
static int read_groups(const struct frame *answer, int groups[3])
{
    int count = 0, digits = 0;
    for (size_t i = 0; i < answer->size; i++) {
        digits = isdigit(answer->bytes[i]) ? digits + 1 : 0;
        count += digits == 1;
        if (count > 3 || digits > 4)
            return 0;
        if (digits)
            groups[count - 1] = 10 * groups[count - 1] + answer->bytes[i] - '0';
    }
    return count;
}

/* 16.12.98 and 1998-12-16 are both 19981216. */
static bool decode_date(const struct frame *answer, double *value)
{
    int groups[3] = {0};
    if (read_groups(answer, groups) != 3)
        return false;
    const bool year_first = groups[0] > 31;
    const int day = groups[year_first ? 2 : 0], month = groups[1];
    int year = groups[year_first ? 0 : 2];
    if (year < 100)
        year += year < 70 ? 2000 : 1900;
    *value = year * 10000 + month * 100 + day;
    return year >= 1970 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
}

/* 09:15:19 is 91519. */
static bool decode_time(const struct frame *answer, double *value)
{
    int groups[3] = {0};
    const int count = read_groups(answer, groups);
    *value = groups[0] * 10000 + groups[1] * 100 + groups[2];
    return count >= 2 && groups[0] < 24 && groups[1] < 60 && groups[2] < 60;
}

static bool decode_mt200(const struct text_meter *meter, const struct frame *request, const struct frame *answer,
                         double *values)
{
    (void)meter;
    if (parse_field(answer->bytes + 1, answer->size - 2, values))
        return true;
    if (request->bytes[1] == MT200_DATE)
        return decode_date(answer, values);
    return request->bytes[1] == MT200_TIME && decode_time(answer, values);
}

const struct text_meter mt200_meter = {
    .usual = {4800, 8, 'N', 2},
    .values = {{"energy_gj", "GJ", 0x36, 0},
               {"volume", "m³", 0x30, 0},
               {"flow", "m³/h", 0x31, 0},
               {"flow_temperature", "°C", 0x34, 0},
               {"return_temperature", "°C", 0x33, 0},
               {"difference", "K", 0x35, 0},
               {"energy_mwh", "MWh", 0x37, 0},
               {"flow_l_min", "l/min", 0x32, 0},
               {"states", "", 0x38, 0},
               {"operating_time", "", 0x39, 0},
               {"idle_time", "", 0x3A, 0},
               {"date", "", MT200_DATE, 0},
               {"time", "", MT200_TIME, 0}},
    .ask = ask_mt200,
    .measure = measure_mt200,
    .decode = decode_mt200,
};

/* TONAVA and MULTICAL: a row of numbers, with no mark at either end and no checksum. */

static int measure_row(const uint8_t *bytes, size_t count)
{
    size_t size = 0;
    while (size < count && (is_numeric(bytes[size]) || isspace(bytes[size]) || bytes[size] == ';'))
        size++;
    return size ? (int)size : NOT_A_FRAME;
}

static bool decode_row(const struct text_meter *meter, const struct frame *request, const struct frame *answer,
                       double *values)
{
    (void)request;
    const int wanted = meter_value_count(meter);
    int count = 0;
    for (size_t at = 0, size; at < answer->size; at += size + 1) {
        const uint8_t *field = answer->bytes + at;
        for (size = 0; at + size < answer->size && is_numeric(field[size]);)
            size++;
        if (!size)
            continue;
        /* Only the width shows that a MULTICAL III's first or last field has lost a digit. */
        if (count == wanted || (meter == &multical3_meter && size != 7) || !parse_field(field, size, &values[count]))
            return false;
        if (meter->values[count].divisor > 0 && !memchr(field, '.', size) && !memchr(field, ',', size))
            values[count] /= meter->values[count].divisor;
        count++;
    }
    return count == wanted;
}

static void ask_tonava(int address, uint8_t code, struct frame *request)
{
    (void)address, (void)code;
    frame_add_byte(request, '!');
}

static void ask_multical2(int address, uint8_t code, struct frame *request)
{
    (void)address, (void)code;
    frame_add_byte(request, 0);
}

static void ask_multical3(int address, uint8_t code, struct frame *request)
{
    (void)address, (void)code;
    frame_add(request, "/#1", 3);
}

#define ROW .ends_quiet = true, .measure = measure_row, .decode = decode_row
#define MULTICAL ROW, .usual = {300, 7, 'E', 2}, .answer_framing = {.baud = 1200}
#define TOTALS                                                                                                         \
    {"energy_gj", "GJ", 0, 100},                                                                                       \
    {                                                                                                                  \
        "volume", "m³", 0, 100                                                                                         \
    }
#define TEMPERATURES                                                                                                   \
    {"flow_temperature", "°C", 0, 100}, {"return_temperature", "°C", 0, 100},                                          \
    {                                                                                                                  \
        "difference", "K", 0, 100                                                                                      \
    }
#define LITRES                                                                                                         \
    {                                                                                                                  \
        "flow", "l/h", 0, 0                                                                                            \
    }
#define POWER                                                                                                          \
    {                                                                                                                  \
        "power", "kW", 0, 10                                                                                           \
    }
#define PEAK                                                                                                           \
    {                                                                                                                  \
        "peak_power", "kW", 0, 10                                                                                      \
    }
#define INFO                                                                                                           \
    {                                                                                                                  \
        "info", "", 0, 0                                                                                               \
    }
#define HOURS                                                                                                          \
    {                                                                                                                  \
        "operating_time", "h", 0, 0                                                                                    \
    }
#define ID                                                                                                             \
    {                                                                                                                  \
        "id", "", 0, 0                                                                                                 \
    }

const struct text_meter tonava_meter = {ROW, .usual = {9600, 8, 'N', 1}, .ask = ask_tonava,
                                        .values = {{"net", "", 0, 0}, {"tare", "", 0, 0}, {"code", "", 0, 0}}};
const struct text_meter multical2_meter = {MULTICAL, .ask = ask_multical2,
                                           .values = {TOTALS, TEMPERATURES, LITRES, INFO, HOURS, ID}};
const struct text_meter multical2x_meter = {MULTICAL, .ask = ask_multical2,
                                            .values = {TOTALS, TEMPERATURES, LITRES, POWER, PEAK, INFO, HOURS, ID}};
const struct text_meter multical3_meter = {MULTICAL, .ask = ask_multical3,
                                           .values = {TOTALS, HOURS, TEMPERATURES, POWER, LITRES, PEAK, INFO}};
