/* The answers of the ASCII meters and of a modem, and 1-Wire scratchpads. */
#include "comms/meters/text.h"
#include "comms/promos/modem.h"
#include "io/local/one_wire.h"
#include "tests/fuzz/stream.h"

static const struct text_meter *meter;

static void take(const struct frame *frame)
{
    struct frame request = {0};
    double values[METER_VALUES];
    meter->ask(1, meter->values[0].code, &request);
    meter->decode(meter, &request, frame, values);
}

static void ignore(const struct frame *frame)
{
    (void)frame;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct text_meter *const meters[] = {&hw3dp_meter,     &hd3dp_meter,      &mt200_meter,    &tonava_meter,
                                               &multical2_meter, &multical2x_meter, &multical3_meter};
    for (size_t i = 0; i < COUNT(meters); i++)
        fuzz_stream(data, size, (meter = meters[i])->measure, take);
    fuzz_stream(data, size, modem_measure, ignore);
    char *text = fuzz_text(data, size);
    one_wire_parse(&(struct one_wire){0}, text, 0, &(struct error){""});
    free(text);
    return 0;
}
