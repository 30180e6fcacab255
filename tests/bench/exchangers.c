/* storage = no on 200 random exchangers, for eight hours each. The defaults were chosen on the seeds up to 300. */
#include "tests/support/exchanger.h"

#include <stdio.h>
#include <stdlib.h>

enum { FIRST_SEED = 10001, PLANTS = 200, HOURS = 8 };

static int compare(const void *one, const void *other)
{
    const double difference = *(const double *)one - *(const double *)other;
    return (difference > 0) - (difference < 0);
}

static double sort_for_median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare);
    return values[count / 2];
}

static void print_group(const char *name, enum flow_signal signal, bool circulating)
{
    double shares[PLANTS] = {0}, peaks[PLANTS] = {0}, starts[PLANTS] = {0}, met = 0;
    size_t count = 0, three_point = 0;
    for (uint64_t seed = FIRST_SEED; seed < FIRST_SEED + PLANTS; seed++) {
        const struct exchanger exchanger = exchanger_draw(seed);
        if ((exchanger.circulation > 0) != circulating)
            continue;
        const struct exchanger_trial trial = exchanger_try(&exchanger, signal, "storage = no\n", HOURS);
        shares[count] = 100 * trial.share;
        peaks[count++] = trial.peak;
        met += trial.share >= 0.85 && trial.peak <= 66;
        if (exchanger.three_point)
            starts[three_point++] = trial.starts;
    }
    if (!count)
        abort();
    const double share = sort_for_median(shares, count), peak = sort_for_median(peaks, count);
    printf(
        "\"%s, %s\": {\"plants\": %zu, \"share\": %.1f, \"worst_share\": %.1f, \"peak\": %.1f, \"worst_peak\": %.1f, "
        "\"met\": %.0f, \"starts\": %.0f}",
        circulating ? "circulating" : "standing", name, count, share, shares[0], peak, peaks[count - 1],
        100 * met / (double)count, sort_for_median(starts, three_point));
}

int main(void)
{
    static const char *const names[] = {"no signal", "switch", "meter"};
    for (int group = 0; group < 6; group++) {
        fputs(group ? ",\n" : "{", stdout);
        print_group(names[group % 3], (enum flow_signal)(group % 3), group < 3);
    }
    puts("}");
    return 0;
}
