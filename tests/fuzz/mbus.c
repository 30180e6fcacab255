/* M-Bus telegrams, as they come and with a right checksum put around them; and hex text. */
#include "comms/meters/mbus.h"
#include "tests/fuzz/stream.h"

static void take(const struct frame *frame)
{
    static struct mbus_telegram telegram;
    struct error error;
    mbus_decode(frame, &telegram, &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct frame frame = {0};
    struct error error;
    fuzz_stream(data, size, mbus_measure, take);
    if (size >= 2 && size < 256) {
        ft12_add(&frame, data, size, MBUS_SHORT_BODY);
        take(&frame);
    }
    char *text = fuzz_text(data, size);
    hex_parse(text, (uint8_t *)text, &size, &error);
    free(text);
    return 0;
}
