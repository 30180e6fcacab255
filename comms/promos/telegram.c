#include "comms/promos/telegram.h"

#include "comms/numbers.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_MARK = 0xE1, SECOND_MARK = 0x5C, HEAD = 8, COUNTED_FROM = 4, BIAS = 63 };

int telegram_measure(const uint8_t *bytes, size_t count)
{
    if (bytes[0] != FIRST_MARK || (count > 1 && bytes[1] != SECOND_MARK) ||
        (count > 4 && bytes[4] != 'Y' && bytes[4] != 'y'))
        return NOT_A_FRAME;
    if (count < COUNTED_FROM || count < COUNTED_FROM + (size_t)bytes[3])
        return FRAME_UNFINISHED;
    const int size = COUNTED_FROM + bytes[3];
    return size > HEAD + 1 && bytes_xor(bytes + 2, (size_t)size - 2) == 0 ? size : NOT_A_FRAME;
}

void telegram_decode(const struct frame *frame, struct telegram *telegram)
{
    const uint8_t *bytes = frame->bytes;
    *telegram =
        (struct telegram){bytes[2], bytes[5], bytes[6], bytes[7], bytes[4] == 'Y', .size = frame->size - HEAD - 1};
    memcpy(telegram->operation, bytes + HEAD, telegram->size);
}

void telegram_encode(const struct telegram *telegram, struct frame *frame)
{
    const uint8_t head[HEAD] = {FIRST_MARK,
                                SECOND_MARK,
                                telegram->next,
                                (uint8_t)(HEAD + 1 - COUNTED_FROM + telegram->size),
                                telegram->asks ? 'Y' : 'y',
                                telegram->sender,
                                telegram->target,
                                telegram->origin};
    frame->size = 0;
    frame_add(frame, head, sizeof head);
    frame_add(frame, telegram->operation, telegram->size);
    frame_add_byte(frame, bytes_xor(frame->bytes + 2, frame->size - 2));
}

void real_encode(uint8_t *bytes, double value)
{
    int exponent;
    double mantissa = round(ldexp(frexp(fmin(fabs(value), ldexp(0xFFFF, 127 - BIAS - 16)), &exponent), 16));
    if (mantissa > 0xFFFF) {
        mantissa /= 2;
        exponent++;
    }
    memset(bytes, 0, REAL_SIZE);
    if (mantissa == 0 || exponent < -BIAS)
        return;
    bytes[0] = (uint8_t)((value < 0 ? 0x80 : 0) | (exponent + BIAS));
    number_encode(bytes + 1, FORMAT_UINT16, ORDER_ABCD, mantissa);
}

double real_decode(const uint8_t *bytes)
{
    const double value = ldexp(big_endian16(bytes + 1), (bytes[0] & 0x7F) - BIAS - 16) * (bytes[0] & 0x80 ? -1 : 1);
    for (int digits = 1; digits <= 6; digits++) {
        char text[32];
        uint8_t again[REAL_SIZE];
        text_format(text, sizeof text, "%.*g", digits, value);
        real_encode(again, strtod(text, NULL));
        if (!memcmp(again, bytes, sizeof again))
            return strtod(text, NULL);
    }
    return value;
}
