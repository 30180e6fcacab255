/* Release 0.1.0 has no sources of heat. */
#include "tests/soak/boiler_room.h"

const int boiler_room_module_count = 0;
const struct fault_kind boiler_room_faults[] = {{0}};

void boiler_room_wire(struct site *site)
{
}

void boiler_room_print(const struct site *site, FILE *out)
{
}

const char *boiler_room_consumer_keys(int loop)
{
    return "";
}

struct boiler_room *boiler_room_create(struct world *world)
{
    return NULL;
}

void boiler_room_sense(struct world *world)
{
}

void boiler_room_check(struct soak *soak)
{
}

void boiler_room_note_acknowledgement(struct soak *soak)
{
}

void boiler_room_note_stored(struct soak *soak)
{
}

void boiler_room_note_end(struct soak *soak)
{
}

bool boiler_room_report(const struct soak *soak, cJSON *all)
{
    return true;
}
