/* A Modbus master's frames, numbers and quirks. The frames are the examples of the Modbus specification. */
#include "comms/echo.h"
#include "comms/modbus/frames.h"
#include "comms/numbers.h"
#include "core/clock.h"
#include "core/random.h"
#include "tests/support/check.h"

static struct frame frame_of(const char *hex)
{
    struct frame frame;
    struct error error;
    assert_true(hex_parse(hex, frame.bytes, &frame.size, &error));
    return frame;
}

static void receive(struct frame_finder *finder, const struct frame *frame)
{
    memcpy(finder->bytes + finder->count, frame->bytes, frame->size);
    finder->count += frame->size;
}

static void assert_frame(const struct frame *frame, const char *hex)
{
    const struct frame wanted = frame_of(hex);
    assert_int_equal(frame->size, wanted.size);
    assert_memory_equal(frame->bytes, wanted.bytes, wanted.size);
}

static void requests_are_those_of_the_specification(void **state)
{
    struct modbus_query query;
    const uint8_t coils[] = {1, 0, 1, 1, 0, 0, 1, 1, 1, 0}, registers[] = {0x00, 0x0A, 0x01, 0x02};
    modbus_query_build(&query, &(struct modbus_request){MODBUS_WRITE_COILS, 0x13, 10, coils}, 1, false, 0x102);
    assert_frame(&query.frame, "0102 0000 0009 01 0F 0013 000A 02 CD01");
    modbus_query_build(&query, &(struct modbus_request){MODBUS_WRITE_REGISTERS, 1, 2, registers}, 1, false, 7);
    assert_frame(&query.frame, "0007 0000 000B 01 10 0001 0002 04 000A 0102");
    assert_false(modbus_query_is_own_answer(&query));
    modbus_query_build(&query, &(struct modbus_request){MODBUS_WRITE_COIL, 0xAC, 1, coils}, 0x11, true, 0);
    assert_frame(&query.frame, "11 05 00AC FF00 4E8B");
    assert_true(modbus_query_is_own_answer(&query));
    /* Its address begins with the number of bytes that the answer has. */
    modbus_query_build(&query, &(struct modbus_request){MODBUS_READ_COILS, 0x300, 24, NULL}, 1, true, 0);
    assert_true(modbus_query_is_own_answer(&query));
}

static void the_answer_is_found_behind_noise_and_echo_byte_by_byte(void **state)
{
    struct random random = {3};
    struct modbus_query query;
    const char *const hex = "11 03 06 AE41 5652 4340 49AD";
    const struct frame good = frame_of(hex);
    modbus_query_build(&query, &(struct modbus_request){MODBUS_READ_HOLDING, 0x6B, 3, NULL}, 0x11, true, 0);
    for (int round = 0; round < 500; round++) {
        struct frame stream = {0}, answer = {0};
        struct frame_finder finder = {0};
        int echoes = 0;
        frame_add(&stream, good.bytes, (size_t)random_below(&random, (int)good.size - 1));
        frame_add(&stream, query.frame.bytes, round % 2 ? query.frame.size : 0);
        for (int i = random_below(&random, 6); i > 0; i--)
            frame_add_byte(&stream, (unsigned)random_below(&random, 256));
        frame_add(&stream, good.bytes, good.size);
        for (size_t at = 0; at < stream.size; at++) {
            finder.bytes[finder.count++] = stream.bytes[at];
            while (modbus_query_find(&query, (struct modbus_search){true, false}, &finder, &answer) ==
                   MODBUS_FOUND_ECHO)
                echoes++;
        }
        assert_frame(&answer, hex);
        assert_int_equal(echoes, round % 2);
    }
}

static void numbers_of_64_bits_keep_their_sign_and_their_ends(void **state)
{
    uint8_t bytes[8];
    assert_near(number_decode(frame_of("FFFF FFFF FFFF FFFE").bytes, FORMAT_INT64, ORDER_ABCD), -2, 0);
    assert_near(number_decode(frame_of("FFFF FFFF FFFF FFFF").bytes, FORMAT_UINT64, ORDER_ABCD), 0x1p64, 0);
    assert_near(number_decode(frame_of("D687 0012 0000 0000").bytes, FORMAT_UINT64, ORDER_CDAB), 1234567, 0);
    number_encode(bytes, FORMAT_UINT64, ORDER_ABCD, 1e30);
    assert_memory_equal(bytes, "\xFF\xFF\xFF\xFF\xFF\xFF\xF8\x00", 8);
    number_encode(bytes, FORMAT_INT64, ORDER_DCBA, -1e30);
    assert_memory_equal(bytes, "\0\0\0\0\0\0\0\x80", 8);
}

/* Returns how long the master waited before its first request. */
static int connect_to(struct quirks *quirks, int64_t at_ms, int deaf_ms)
{
    const struct request_kind kind = {1, 3, 5};
    quirks_note_connection(quirks, at_ms);
    int64_t sent_ms = at_ms + quirks->wait_ms;
    for (; sent_ms < at_ms + deaf_ms; sent_ms += SECOND_MS)
        assert_false(quirks_note_silence(quirks, kind, false, sent_ms + 500));
    quirks_note_answer(quirks, kind, sent_ms);
    return quirks->wait_ms;
}

static void deafness_is_learnt_from_two_connections_and_forgotten(void **state)
{
    struct quirks quirks = {0};
    connect_to(&quirks, MINUTE_MS, 3000); /* an outage */
    assert_int_equal(connect_to(&quirks, 2 * MINUTE_MS, 0), 0);
    assert_int_equal(connect_to(&quirks, 3 * MINUTE_MS, 1500), 0);
    assert_int_equal(connect_to(&quirks, 4 * MINUTE_MS, 1500), 0);
    assert_between(connect_to(&quirks, 5 * MINUTE_MS, 1500), 1500, 2500);
    assert_int_equal(connect_to(&quirks, HOUR_MS, 0), 0);
    assert_int_equal(quirks.deaf, 0);
}

static void a_server_takes_a_repeated_write_on_a_line_without_echo(void **state)
{
    const struct frame write = frame_of("11 06 0001 0003 9A9B"), read = frame_of("11 03 006B 0003 7687");
    const struct frame values = frame_of("11 03 06 AE41 5652 4340 49AD");
    for (int echoes = 0; echoes <= 1; echoes++) {
        struct echo_filter filter = {0};
        struct frame_finder finder = {0};
        echo_expect(&filter, &read, &values);
        if (echoes)
            receive(&finder, &values);
        echo_remove(&filter, &finder);
        echo_note_request(&filter, false);
        echo_expect(&filter, &write, &write);
        receive(&finder, &write);
        assert_true(echo_remove(&filter, &finder));
        assert_int_equal(finder.count, echoes ? 0 : write.size);
    }
}

RUN_TESTS(TEST(requests_are_those_of_the_specification), TEST(the_answer_is_found_behind_noise_and_echo_byte_by_byte),
          TEST(numbers_of_64_bits_keep_their_sign_and_their_ends),
          TEST(deafness_is_learnt_from_two_connections_and_forgotten),
          TEST(a_server_takes_a_repeated_write_on_a_line_without_echo))
