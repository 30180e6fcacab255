/* A sensor's message, after a first line with the field to pick. Seeds: tests/fuzz/seeds/mqtt.txt */
#include "comms/mqtt/payload.h"
#include "comms/mqtt/topics.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *end = memchr(data, '\n', size);
    const size_t skipped = end ? (size_t)(end - data) + 1 : 0;
    char *field = fuzz_text(data, end ? skipped - 1 : 0), *list = fuzz_text(data, size);
    struct payload payload;
    struct error remark;
    double value;
    int64_t time_s;
    payload_parse(&payload, (const char *)data + skipped, size - skipped);
    if (payload_value(&payload, field, &value, &remark) && (isinf(value) || !isnan(value) != !*remark.text))
        abort();
    payload_time(&payload, &time_s);
    payload_free(&payload);

    struct topics topics = {0};
    topics_add_stale_list(&topics, list);
    free(topics_list(&topics));
    topics_free(&topics);
    free(list);
    free(field);
    return 0;
}
