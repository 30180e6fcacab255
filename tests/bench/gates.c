/* Times a plant's gates against the same network compiled, after checking that the two agree. */
#include "core/file.h"
#include "core/random.h"
#include "tests/support/fixture.h"

#include <dlfcn.h>
#include <time.h>

enum { SCANS = 100000, CHANGES = 3, INPUTS = BINARY_INPUTS + ANALOG_INPUTS }; /* 3 of 160 is 2 % */
enum runner { PLAIN = 1, GATES_ALONE = 2, WHOLE_SCAN = 4 };

static uint8_t *in, *bit;
static double *ad, *real;
static void (*network)(void);

static double run(struct fixture *fixture, unsigned runners)
{
    struct state *state = fixture->state;
    const struct scan scan = {.dictionary = &fixture->plant->dictionary, .image = &state->image, .step_ms = SCAN_MS};
    double *value = state->image.value;
    struct random random = {7};
    struct timespec from, to;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &from);
    for (int i = 0; i < SCANS; i++) {
        for (int change = 0; change < CHANGES; change++) {
            const int input = random_below(&random, INPUTS);
            if (input < BINARY_INPUTS)
                value[POINT_I + input] = in[input] ^= 1;
            else
                value[POINT_AD + input - BINARY_INPUTS] = ad[input - BINARY_INPUTS] = random_between(&random, -20, 90);
        }
        if (runners & PLAIN)
            network();
        if (runners & GATES_ALONE)
            gates_run(&fixture->plant->program, &state->gates, &scan);
        if (runners & WHOLE_SCAN)
            fixture_scan(fixture, 1);
        for (int gate = 0; runners == (PLAIN | GATES_ALONE) && gate < GATES; gate++)
            REQUIRE(value[POINT_L + gate] == real[gate] + bit[gate], "gate %d differs in scan %d", gate, i);
    }
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &to);
    return ((double)(to.tv_sec - from.tv_sec) * 1e9 + (double)(to.tv_nsec - from.tv_nsec)) / SCANS;
}

int main(int argc, char **argv)
{
    struct error error;
    void *library = argc == 3 ? dlopen(argv[2], RTLD_NOW) : NULL;
    REQUIRE(library, "usage: gates PLANT NETWORK.so");
    in = dlsym(library, "in");
    bit = dlsym(library, "bit");
    ad = dlsym(library, "ad");
    real = dlsym(library, "real");
    network = (void (*)(void))dlsym(library, "network");
    struct fixture *fixture = fixture_create(file_read_text(argv[1], DOCUMENT_LIMIT, &error));
    run(fixture, PLAIN | GATES_ALONE);
    /* The best of several rounds, less the cost of changing the inputs. */
    double best[] = {HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (int round = 0; round < 7; round++)
        for (int i = 0; i < 4; i++)
            best[i] = fmin(best[i], run(fixture, 1u << i >> 1));
    printf("{\"plain_ns\": %f, \"gates_ns\": %f, \"scan_ns\": %f}\n", best[1] - best[0], best[2] - best[0],
           best[3] - best[0]);
    return 0;
}
