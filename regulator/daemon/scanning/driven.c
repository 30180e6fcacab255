#include "regulator/daemon/scanning/driven.h"

#include "regulator/daemon/scanning/private.h"

#include <stdlib.h>

/* While the controller runs, any output may come on at the next scan. */
static void add_plant_in_force(const struct scanner *scanner, struct driven_list *list)
{
    struct plant *plant = scanner->wired;
    const struct io_settings *io = &plant->io;
    const bool stopped = scanner->state->stopped;
    struct driven_outputs driven = {.config = scanner_lend(plant)};
    bool wanted = false;
    for (int i = 0; i < io->output_count; i++) {
        const point_id point = io->outputs[i];
        if (io->devices[io->channel[point].device].link.transport == TRANSPORT_EMULATED)
            continue;
        if (stopped && io_output_is_at(io, &scanner->field, point, plant->dictionary.info[point].safe))
            continue;
        wanted = true;
        if (receipt_was_ever_given(&scanner->field.receipt[point]))
            point_set_add(&driven.points, point);
    }
    if (wanted)
        *APPEND(list->items, list->count) = (struct driven_outputs){io_config_hold(&driven.config), driven.points};
}

bool scanner_list_driven(struct scanner *scanner, struct driven_list *list)
{
    *list = (struct driven_list){0};
    const struct alarm *alarm = &scanner_lock(scanner)->faults.own[FAULT_LEFTOVERS];
    const bool known = links_are_up_to_date(scanner->links);
    /* A module that has been taken off the wall would otherwise be tried for ever. */
    const bool dismissed = alarm->standing && alarm->acknowledged;
    if (known && !dismissed)
        links_list_driven(scanner->links, &list->items, &list->count);
    if (known)
        add_plant_in_force(scanner, list);
    scanner_unlock(scanner);
    return known;
}

void driven_list_free(struct driven_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        io_config_release(&list->items[i].config);
    free(list->items);
    *list = (struct driven_list){0};
}

void scanner_inherit(struct scanner *scanner, struct plant *plant, const struct point_set *points)
{
    links_inherit(scanner->links, &(struct driven_outputs){scanner_lend(plant), *points});
    plant_free(plant);
}
