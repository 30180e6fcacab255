#include "io/local/gpio_lines.h"

#include "core/clock.h"
#include "core/text.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { SUCCESSOR_WAIT_MS = 2 * SECOND_MS };

struct held_line {
    struct held_line *next;
    char chip[GPIO_MAX_NAME_SIZE];
    struct gpio_use use; /* its user is 0 while it waits for a successor */
    int descriptor;
    int64_t release_ms; /* 0 until it is seen waiting */
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct held_line *held;
static uint64_t users;

uint64_t gpio_lines_new_user(void)
{
    pthread_mutex_lock(&lock);
    const uint64_t user = ++users;
    pthread_mutex_unlock(&lock);
    return user;
}

static void release(struct held_line **place)
{
    struct held_line *line = *place;
    *place = line->next;
    close(line->descriptor);
    free(line);
}

static struct held_line **find(const struct gpio_chip *chip, uint32_t offset)
{
    struct held_line **place = &held;
    while (*place && ((*place)->use.offset != offset || strcmp((*place)->chip, chip->info.name) != 0))
        place = &(*place)->next;
    return place;
}

static bool request(struct held_line **place, const struct gpio_chip *chip, const struct gpio_use *use, bool level,
                    struct error *error)
{
    const int descriptor = gpio_chip_request(chip, use->offset, use->flags, level, error);
    if (descriptor < 0)
        return false;
    struct held_line *line = allocate(1, sizeof *line);
    *line = (struct held_line){.next = *place, .descriptor = descriptor};
    text_copy(line->chip, sizeof line->chip, chip->info.name);
    *place = line;
    return true;
}

static bool is_output(const struct gpio_use *use)
{
    return use->flags & GPIO_V2_LINE_FLAG_OUTPUT;
}

/* Returns 0 or an errno. */
static int transfer(const struct held_line *line, bool *level)
{
    struct gpio_v2_line_values values = {.bits = *level, .mask = 1};
    const bool output = is_output(&line->use);
    if (ioctl(line->descriptor, output ? GPIO_V2_LINE_SET_VALUES_IOCTL : GPIO_V2_LINE_GET_VALUES_IOCTL, &values) != 0)
        return errno;
    *level = values.bits & 1;
    return 0;
}

static bool clashes(const struct gpio_use *holder, const struct gpio_use *use)
{
    if (holder->user == use->user)
        return holder->flags != use->flags;
    return holder->user && holder->configuration == use->configuration;
}

static bool serve(const struct gpio_chip *chip, const struct gpio_use *use, bool *level, struct error *error)
{
    struct held_line **place = find(chip, use->offset);
    if (*place && clashes(&(*place)->use, use))
        return FAIL(error, "another point has it");
    if (*place && (*place)->use.user > use->user)
        return is_output(use) || FAIL(error, "another point has it");
    const bool fits = *place && (*place)->use.flags == use->flags;
    if (*place && !fits)
        release(place);
    if (!fits && !request(place, chip, use, *level, error))
        return false;
    (*place)->use = *use;
    (*place)->release_ms = 0;
    const int cause = transfer(*place, level);
    /* Its chip was unplugged. After any other error the line is kept, so that an output stays driven. */
    if (cause == ENODEV)
        release(place);
    return !cause || FAIL(error, "%s", strerror(cause));
}

bool gpio_lines_serve(const struct gpio_chip *chip, const struct gpio_use *use, bool *level, struct error *error)
{
    pthread_mutex_lock(&lock);
    const bool served = serve(chip, use, level, error);
    pthread_mutex_unlock(&lock);
    return served;
}

void gpio_lines_leave(uint64_t user)
{
    pthread_mutex_lock(&lock);
    for (struct held_line **place = &held; *place;) {
        struct gpio_use *use = &(*place)->use;
        if (use->user == user)
            use->user = 0;
        if (!use->user && !is_output(use))
            release(place);
        else
            place = &(*place)->next;
    }
    pthread_mutex_unlock(&lock);
}

void gpio_lines_release_unused(int64_t now_ms)
{
    pthread_mutex_lock(&lock);
    for (struct held_line **place = &held; *place;) {
        struct held_line *line = *place;
        if (!line->use.user && !line->release_ms)
            line->release_ms = now_ms + SUCCESSOR_WAIT_MS;
        if (!line->use.user && now_ms >= line->release_ms)
            release(place);
        else
            place = &line->next;
    }
    pthread_mutex_unlock(&lock);
}
