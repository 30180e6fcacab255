#include "io/links/link.h"

#include "core/clock.h"
#include "core/text.h"
#include "io/links/wire.h"

#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct link {
    struct thread thread;
    struct links *links;
    struct wire *wire; /* its thread's, but for what wire_carries reads */

    struct link *next; /* the rest is under the scanner's lock */
    bool outdated;     /* it has not adopted the newest configuration */
    bool has_leftovers;
    char leftovers[160];
    struct driven_outputs *driven; /* of its leftovers; it holds their configurations */
    size_t driven_count;
    bool closing, ended;
};

struct links {
    struct field *field;
    struct thread *scanner;
    int interrupt;
    struct io_config config;
    struct link *first;
};

/* Takes the lock, at a moment when the wire has the configuration in force. */
static void lock_up_to_date(struct link *link)
{
    struct links *links = link->links;
    thread_lock(links->scanner);
    while (link->wire->config.io != links->config.io) {
        const struct io_config config = io_config_hold(&links->config);
        thread_unlock(links->scanner);
        wire_adopt(link->wire, &config, clock_monotonic_ms());
        io_config_release(&config);
        thread_lock(links->scanner);
    }
    link->outdated = false;
}

static void forget_driven(struct link *link)
{
    for (size_t i = 0; i < link->driven_count; i++)
        io_config_release(&link->driven[i].config);
    free(link->driven);
    link->driven = NULL;
    link->driven_count = 0;
}

static void note_driven(struct link *link)
{
    forget_driven(link);
    for (const struct leftover *leftover = link->wire->leftovers; leftover; leftover = leftover->next) {
        struct point_set points = {0};
        if (leftover_list_driven(leftover, link->wire->config.io, &points))
            *APPEND(link->driven, link->driven_count) =
                (struct driven_outputs){io_config_hold(&leftover->config), points};
    }
}

/* Returns false once the wire is of no more use. */
static bool exchange_with_scan(struct link *link)
{
    struct links *links = link->links;
    lock_up_to_date(link);
    wire_hand_in(link->wire, links->field);
    wire_fetch(link->wire, links->field);
    link->has_leftovers = link->wire->leftovers != NULL;
    wire_describe_leftovers(link->wire, link->leftovers, sizeof link->leftovers);
    note_driven(link);
    const bool unused = wire_is_unused(link->wire);
    link->closing = unused;
    thread_unlock(links->scanner);
    return !unused;
}

/* Returns how long to wait before the next turn. */
static int take_turn(struct wire *wire)
{
    const int64_t now_ms = clock_monotonic_ms();
    int64_t wait_ms = SAMPLE_MS; /* to see soon that an output has changed */
    struct polled *device = wire_next(wire, now_ms, &wait_ms);
    if (!device)
        return (int)wait_ms;
    const bool answered = poller_poll(device, now_ms);
    wire_account(wire, device, answered, clock_monotonic_ms());
    return 0;
}

static void *run(void *context)
{
    struct link *link = context;
    while (exchange_with_scan(link) && line_pause(&link->wire->line, take_turn(link->wire)))
        continue;
    thread_lock(link->links->scanner);
    link->closing = true;
    thread_unlock(link->links->scanner);
    wire_free(link->wire);
    thread_lock(link->links->scanner);
    link->ended = true;
    thread_unlock(link->links->scanner);
    return NULL;
}

struct links *links_create(struct field *field, struct thread *scanner)
{
    struct links *links = allocate(1, sizeof *links);
    *links = (struct links){.field = field, .scanner = scanner, .interrupt = eventfd(0, EFD_CLOEXEC)};
    return links;
}

static void join(struct link **place)
{
    struct link *link = *place;
    thread_stop(&link->thread);
    *place = link->next;
    forget_driven(link);
    free(link);
}

static bool has_link_for(const struct links *links, const struct device *device)
{
    for (const struct link *link = links->first; link; link = link->next)
        if (!link->closing && wire_carries(link->wire, device))
            return true;
    return false;
}

static void add_link(struct links *links, int line_number)
{
    struct link *link = allocate(1, sizeof *link);
    link->links = links;
    link->wire = wire_create(&links->config, line_number, links->interrupt);
    link->next = links->first;
    links->first = link;
    thread_init(&link->thread);
}

static void take_config(struct links *links, const struct io_config *config)
{
    const struct io_config old = links->config;
    links->config = io_config_hold(config);
    io_config_release(&old);
}

static void add_missing_links(struct links *links)
{
    const struct io_settings *io = links->config.io;
    for (int i = 0; i < io->device_count; i++)
        if (io->devices[i].link.transport != TRANSPORT_EMULATED && !has_link_for(links, &io->devices[i]))
            add_link(links, i);
}

void links_inherit(struct links *links, const struct driven_outputs *driven)
{
    const struct io_settings *io = driven->config.io;
    take_config(links, &driven->config);
    for (struct link *link = links->first; link; link = link->next)
        wire_adopt(link->wire, &links->config, clock_monotonic_ms());
    add_missing_links(links);
    for (struct link *link = links->first; link; link = link->next)
        for (int i = 0; i < io->output_count; i++)
            link->wire->field.receipt[io->outputs[i]].inherited |= point_set_has(&driven->points, io->outputs[i]);
}

void links_configure(struct links *links, const struct io_config *config)
{
    take_config(links, config);
    for (struct link **place = &links->first; *place;) {
        (*place)->outdated = !(*place)->closing;
        if ((*place)->ended)
            join(place);
        else
            place = &(*place)->next;
    }
    add_missing_links(links);
    for (struct link *link = links->first; link; link = link->next)
        if (!link->thread.started)
            thread_start(&link->thread, "link", run, link);
}

bool links_are_up_to_date(const struct links *links)
{
    for (const struct link *link = links->first; link; link = link->next)
        if (link->outdated)
            return false;
    return true;
}

void links_list_driven(const struct links *links, struct driven_outputs **list, size_t *count)
{
    for (const struct link *link = links->first; link; link = link->next)
        for (size_t i = 0; i < link->driven_count; i++)
            *APPEND(*list, *count) =
                (struct driven_outputs){io_config_hold(&link->driven[i].config), link->driven[i].points};
}

bool links_have_leftovers(const struct links *links, char *text, size_t size)
{
    bool any = false;
    *text = '\0';
    for (const struct link *link = links->first; link; link = link->next) {
        any |= link->outdated || link->has_leftovers;
        if (*link->leftovers)
            text_append(text, size, "%s%s", *text ? ", " : "", link->leftovers);
    }
    return any;
}

void links_stop(struct links *links)
{
    eventfd_write(links->interrupt, 1);
    while (links->first)
        join(&links->first);
    close(links->interrupt);
    io_config_release(&links->config);
    free(links);
}
