#include "io/local/gpio_chip.h"

#include "core/text.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

const char *gpio_chip_folder = "/dev";

void gpio_chip_close(struct gpio_chip *chip)
{
    if (chip->open)
        close(chip->descriptor);
    chip->open = false;
}

/* These return 0 or an errno. */
static int read_info(struct gpio_chip *chip)
{
    if (ioctl(chip->descriptor, GPIO_GET_CHIPINFO_IOCTL, &chip->info) == 0)
        return 0;
    const int cause = errno;
    gpio_chip_close(chip);
    return cause;
}

static int open_path(struct gpio_chip *chip, const char *path)
{
    chip->descriptor = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    chip->open = chip->descriptor >= 0;
    return chip->open ? read_info(chip) : errno;
}

static int open_by_label(struct gpio_chip *chip, const char *label)
{
    char *pattern = allocate_text("%s/gpiochip*", gpio_chip_folder);
    glob_t found = {0};
    int cause = ENOENT;
    glob(pattern, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc && !chip->open; i++) {
        if (open_path(chip, found.gl_pathv[i]) == EACCES)
            cause = EACCES;
        if (chip->open && strcmp(chip->info.label, label) != 0)
            gpio_chip_close(chip);
    }
    globfree(&found);
    free(pattern);
    return chip->open ? 0 : cause;
}

static int open_any(struct gpio_chip *chip, const char *name)
{
    if (*name == '/')
        return open_path(chip, name);
    const bool is_number = *name && !name[strspn(name, "0123456789")];
    const int label_cause = is_number ? ENOENT : open_by_label(chip, name);
    if (!label_cause)
        return 0;
    char *path = is_number ? allocate_text("%s/gpiochip%lu", gpio_chip_folder, strtoul(name, NULL, 10))
                           : allocate_text("%s/%s", gpio_chip_folder, name);
    const int cause = open_path(chip, path);
    free(path);
    return cause == ENOENT ? label_cause : cause;
}

bool gpio_chip_ready(struct gpio_chip *chip, const char *name, struct error *error)
{
    const int cause = chip->open ? read_info(chip) : open_any(chip, name);
    if (cause == ENOTTY)
        return FAIL(error, "%s is not a GPIO chip", name);
    return !cause || FAIL(error, "%s: %s%s", name, strerror(cause), cause == EACCES ? "; it takes the group gpio" : "");
}

int gpio_chip_request(const struct gpio_chip *chip, uint32_t offset, uint64_t flags, bool level, struct error *error)
{
    struct gpio_v2_line_request request = {
        .offsets = {offset}, .consumer = "promos", .config.flags = flags, .num_lines = 1};
    if (flags & GPIO_V2_LINE_FLAG_OUTPUT) {
        request.config.num_attrs = 1;
        request.config.attrs[0] = (struct gpio_v2_line_config_attribute){
            .attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = level}, .mask = 1};
    }
    if (ioctl(chip->descriptor, GPIO_V2_GET_LINE_IOCTL, &request) == 0)
        return request.fd;
    const int cause = errno;
    struct gpio_v2_line_info line = {.offset = offset};
    if (offset >= chip->info.lines)
        error_set(error, "the chip has only %u lines", chip->info.lines);
    else if (cause == EBUSY && ioctl(chip->descriptor, GPIO_V2_GET_LINEINFO_IOCTL, &line) == 0 && *line.consumer)
        error_set(error, "it is busy, held by \"%s\"", line.consumer);
    else
        error_set(error, "%s", strerror(cause));
    return -1;
}
