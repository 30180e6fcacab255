#include "comms/meters/mbus_security.h"

enum { MODES = 32, DES_BLOCK = 8, AES_BLOCK = 16, CHECK_BYTE = 0x2F };

/* How the signature's low byte tells the encrypted length. */
enum length { LENGTH_UNKNOWN, LENGTH_DES_BYTES, LENGTH_AES_BLOCKS, LENGTH_ANY };

/* By bits 8 to 12 of the signature. Any other mode is junk. */
static const struct mode {
    const char *cipher;
    enum length length;
} modes[MODES] = {
    [1] = {"the maker's own", LENGTH_UNKNOWN},
    [2] = {"DES", LENGTH_DES_BYTES},
    [3] = {"DES", LENGTH_DES_BYTES},
    [4] = {"AES", LENGTH_AES_BLOCKS},
    [5] = {"AES", LENGTH_AES_BLOCKS},
    [7] = {"AES", LENGTH_AES_BLOCKS},
    [8] = {"AES", LENGTH_ANY},
    [9] = {"AES", LENGTH_ANY},
    [10] = {"AES", LENGTH_ANY},
    [13] = {"TLS", LENGTH_ANY},
    [15] = {"AES", LENGTH_AES_BLOCKS},
};

static bool length_fits(enum length length, unsigned signature, size_t size)
{
    const size_t bytes = signature & 0xFF, blocks = bytes >> 4;
    if (length == LENGTH_DES_BYTES)
        return bytes > 0 && bytes % DES_BLOCK == 0 && bytes <= size;
    if (length == LENGTH_AES_BLOCKS)
        return blocks > 0 && blocks * AES_BLOCK <= size;
    return length == LENGTH_ANY;
}

/* Random bytes often read as records, but hardly ever as present values of known quantities. */
static bool look_measured(const struct mbus_telegram *telegram)
{
    int present = 0;
    for (const struct mbus_record *record = telegram->records; record < telegram->records + telegram->count; record++)
        present += record->quantity != MBUS_OTHER && record->function == MBUS_INSTANT && !record->qualified &&
                   !record->storage && !record->tariff && !record->subunit && !isnan(record->value);
    return present >= 3 || (present == telegram->count && !telegram->maker_data);
}

bool mbus_is_encrypted(unsigned signature, const uint8_t *data, size_t size, const struct mbus_telegram *records,
                       struct error *error)
{
    const unsigned number = (signature >> 8) % MODES;
    const struct mode *mode = &modes[number];
    if (!mode->cipher)
        return false;
    /* A gateway that has the key passes the plain text on under the old signature. It begins with two check bytes. */
    if (records && size >= 2 && data[0] == CHECK_BYTE && data[1] == CHECK_BYTE)
        return false;
    if (records && !length_fits(mode->length, signature, size) && look_measured(records))
        return false;
    error_set(error, "the telegram is encrypted (mode %u, %s); have the meter's encryption turned off", number,
              mode->cipher);
    return true;
}
