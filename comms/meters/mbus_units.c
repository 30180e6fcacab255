/* What M-Bus's value codes mean. */
#include "comms/meters/mbus.h"

const char *const mbus_quantity_names[] = {"other",
                                           "energy",
                                           "volume",
                                           "power",
                                           "flow",
                                           "flow_temperature",
                                           "return_temperature",
                                           "difference",
                                           "external_temperature",
                                           "pressure",
                                           "mass",
                                           "mass_flow",
                                           "on_time",
                                           "operating_time",
                                           "date",
                                           "fabrication",
                                           "error_flags",
                                           NULL};
const char *const mbus_units[] = {"",    "Wh", "m³",   "W", "m³/h", "°C", "°C", "K", "°C",
                                  "bar", "kg", "kg/h", "h", "h",    "",   "",   ""};
const char *const mbus_function_names[] = {"instant", "max", "min", "error", NULL};

enum { FIRST_EXTENSION = 0xFB, SECOND_EXTENSION = 0xFD, FIXED = 0x01 };

/* Each code after a row's first is ten times larger. The value is raw × 10^exponent × times / over + offset. */
static const struct row {
    int first, last; /* with the table in the high byte */
    enum mbus_quantity quantity;
    int exponent;
    double times, over, offset;
} rows[] = {
    {0x00, 0x07, MBUS_ENERGY, -3, 1, 1, 0},
    {0x08, 0x0F, MBUS_ENERGY, 0, 1, 3600, 0},
    {0x10, 0x17, MBUS_VOLUME, -6, 1, 1, 0},
    {0x18, 0x1F, MBUS_MASS, -3, 1, 1, 0},
    {0x20, 0x20, MBUS_ON_TIME, 0, 1, 3600, 0},
    {0x21, 0x21, MBUS_ON_TIME, 0, 1, 60, 0},
    {0x22, 0x22, MBUS_ON_TIME, 0, 1, 1, 0},
    {0x23, 0x23, MBUS_ON_TIME, 0, 24, 1, 0},
    {0x24, 0x24, MBUS_OPERATING_TIME, 0, 1, 3600, 0},
    {0x25, 0x25, MBUS_OPERATING_TIME, 0, 1, 60, 0},
    {0x26, 0x26, MBUS_OPERATING_TIME, 0, 1, 1, 0},
    {0x27, 0x27, MBUS_OPERATING_TIME, 0, 24, 1, 0},
    {0x28, 0x2F, MBUS_POWER, -3, 1, 1, 0},
    {0x30, 0x37, MBUS_POWER, 0, 1, 3600, 0},
    {0x38, 0x3F, MBUS_FLOW, -6, 1, 1, 0},
    {0x40, 0x47, MBUS_FLOW, -7, 60, 1, 0},
    {0x48, 0x4F, MBUS_FLOW, -9, 3600, 1, 0},
    {0x50, 0x57, MBUS_MASS_FLOW, -3, 1, 1, 0},
    {0x58, 0x5B, MBUS_FLOW_TEMPERATURE, -3, 1, 1, 0},
    {0x5C, 0x5F, MBUS_RETURN_TEMPERATURE, -3, 1, 1, 0},
    {0x60, 0x63, MBUS_DIFFERENCE, -3, 1, 1, 0},
    {0x64, 0x67, MBUS_EXTERNAL_TEMPERATURE, -3, 1, 1, 0},
    {0x68, 0x6B, MBUS_PRESSURE, -3, 1, 1, 0},
    {0x78, 0x78, MBUS_FABRICATION, 0, 1, 1, 0},
    {0xFB00, 0xFB01, MBUS_ENERGY, 5, 1, 1, 0},
    {0xFB08, 0xFB09, MBUS_ENERGY, 8, 1, 3600, 0},
    {0xFB0C, 0xFB0F, MBUS_ENERGY, -1, 1163, 1, 0}, /* Mcal */
    {0xFB10, 0xFB11, MBUS_VOLUME, 2, 1, 1, 0},
    {0xFB18, 0xFB19, MBUS_MASS, 5, 1, 1, 0},
    {0xFB28, 0xFB29, MBUS_POWER, 5, 1, 1, 0},
    {0xFB30, 0xFB31, MBUS_POWER, 8, 1, 3600, 0},
    {0xFB58, 0xFB5B, MBUS_FLOW_TEMPERATURE, -3, 5, 9, -160.0 / 9}, /* °F */
    {0xFB5C, 0xFB5F, MBUS_RETURN_TEMPERATURE, -3, 5, 9, -160.0 / 9},
    {0xFB60, 0xFB63, MBUS_DIFFERENCE, -3, 5, 9, 0},
    {0xFD17, 0xFD17, MBUS_ERROR_FLAGS, 0, 1, 1, 0},
    {0x0102, 0x010A, MBUS_ENERGY, 0, 1, 1, 0},
    {0x010B, 0x0113, MBUS_ENERGY, 3, 1, 3600, 0},
    {0x0114, 0x011C, MBUS_POWER, 0, 1, 1, 0},
    {0x011D, 0x0125, MBUS_POWER, 3, 1, 3600, 0},
    {0x0126, 0x012E, MBUS_VOLUME, -6, 1, 1, 0},
    {0x012F, 0x0137, MBUS_FLOW, -6, 1, 1, 0},
    {0x0138, 0x0138, MBUS_EXTERNAL_TEMPERATURE, -3, 1, 1, 0},
};

static void scale(struct mbus_record *record, int code, int exponent)
{
    for (const struct row *row = rows; row < rows + COUNT(rows); row++) {
        if (code < row->first || code > row->last)
            continue;
        exponent += row->exponent + code - row->first;
        /* Dividing by a power of ten is exact where multiplying by its inverse is not. */
        const double value = exponent < 0 ? record->value / pow(10, -exponent) : record->value * pow(10, exponent);
        record->value = value * row->times / row->over + row->offset;
        record->quantity = row->quantity;
    }
}

void mbus_interpret(struct mbus_record *record, const uint8_t *codes, size_t count)
{
    const bool extended = codes[0] == FIRST_EXTENSION || codes[0] == SECOND_EXTENSION;
    const int code = extended ? codes[0] << 8 | (codes[1] & 0x7F) : codes[0] & 0x7F;
    int exponent = 0;
    /* From 7Fh on, the codes are the maker's own. */
    for (size_t i = 1 + extended; i < count && (codes[i - 1] & 0x7F) != 0x7F; i++) {
        const int extension = codes[i] & 0x7F;
        if (extension >= 0x70 && extension <= 0x77)
            exponent += extension - 0x76;
        else if (extension == 0x7D)
            exponent += 3;
        else if (extension >= 0x01 && extension <= 0x1C && extension != 0x12) /* errors; 12h marks an average */
            record->value = NAN;
        else if (extension != 0x00 && extension != 0x3B) /* "no error", and "forward flow only" */
            record->qualified = true;
    }
    scale(record, code, exponent);
}

void mbus_interpret_fixed(struct mbus_record *record, unsigned code)
{
    scale(record, FIXED << 8 | (int)code, 0);
}
