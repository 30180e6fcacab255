/* Every receiver finds a good frame behind noise, a cut frame or a spoilt one, however the bytes are portioned. */
#include "comms/epsnet/message.h"
#include "comms/meters/mbus.h"
#include "comms/meters/text.h"
#include "comms/modbus/slave.h"
#include "comms/promos/modem.h"
#include "comms/promos/telegram.h"
#include "core/random.h"
#include "tests/support/check.h"

#include <string.h>

static size_t below(struct random *random, size_t limit)
{
    return (size_t)random_below(random, (int)limit);
}

static bool finds(frame_measure *measure, const struct frame *stream, const struct frame *good, struct random *random)
{
    struct frame_finder finder = {0};
    struct frame found = {0};
    for (size_t at = 0; at < stream->size;) {
        const size_t portion = 1 + below(random, stream->size - at);
        memcpy(finder.bytes + finder.count, stream->bytes + at, portion);
        finder.count += portion;
        at += portion;
        while (frame_finder_next(&finder, measure, at == stream->size, &found))
            if (found.size == good->size && !memcmp(found.bytes, good->bytes, good->size))
                return true;
    }
    return false;
}

static void hunt(frame_measure *measure, const char *hex)
{
    struct random random = {1};
    struct frame good;
    struct error error;
    assert_true(hex_parse(hex, good.bytes, &good.size, &error));
    for (int round = 0; round < 300; round++) {
        struct frame stream = {0};
        for (size_t i = below(&random, 20); i > 0; i--)
            frame_add_byte(&stream, (unsigned)below(&random, 256));
        frame_add(&stream, good.bytes, round % 3 == 1 ? good.size : round % 3 ? 2 + below(&random, good.size - 3) : 0);
        if (round % 3 == 1)
            stream.bytes[stream.size - 2] ^= 0x80;
        frame_add(&stream, good.bytes, good.size);
        assert_true(finds(measure, &stream, &good, &random));
    }
}

static void each_receiver_finds_the_next_frame(void **state)
{
    hunt(telegram_measure, "E1 5C 01 0B 59 02 01 02 51 4E 40 1A D6 03 C2");
    hunt(mbus_measure, "68 03 03 68 08 01 70 79 16");
    hunt(epsnet_measure, "68 04 04 68 01 7E 6C 0E F9 16");
    hunt(modbus_measure_rtu, "11 03 00 6B 00 03 76 87");
    hunt(hw3dp_meter.measure, "3E 30 31 30 2B 30 32 31 2E 35 0D");
}

static void the_manuals_real_is_met_and_any_number_keeps_16_bits(void **state)
{
    struct random random = {2};
    uint8_t bytes[REAL_SIZE];
    assert_near(real_decode((const uint8_t[]){0x3F, 0xF8, 0x01}), 0.96877, 1e-5);
    real_encode(bytes, -1);
    assert_memory_equal(bytes, "\xC0\x80\x00", 3);
    real_encode(bytes, 0);
    assert_memory_equal(bytes, "\0\0\0", 3);
    for (int i = 0; i < 2000; i++) {
        const double value = random_between(&random, -1, 1) * pow(10, i % 24 - 12);
        real_encode(bytes, value);
        assert_near(real_decode(bytes), value, fabs(value) / 32768);
    }
}

RUN_TESTS(TEST(each_receiver_finds_the_next_frame), TEST(the_manuals_real_is_met_and_any_number_keeps_16_bits))
