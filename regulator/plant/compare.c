#include "regulator/plant/plant.h"

#include "core/settings/edit.h"
#include "core/text.h"
#include "io/driver.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

uint32_t plant_checksum(const struct plant *plant)
{
    uLong crc = crc32_z(0, (const Bytef *)plant, sizeof *plant);
    crc = crc32_z(crc, (const Bytef *)plant->document.text, strlen(plant->document.text));
    if (plant->program.nodes)
        crc =
            crc32_z(crc, (const Bytef *)plant->program.nodes, plant->program.node_count * sizeof *plant->program.nodes);
    return (uint32_t)crc;
}

/* Such a device may take its login from [mqtt]. */
static bool has_wireless_device(const struct plant *plant)
{
    for (int i = 0; i < plant->io.device_count; i++)
        if (plant->io.devices[i].driver->reports)
            return true;
    return false;
}

static bool is_wiring(const struct plant *plant, const struct difference *difference)
{
    const struct section *section = document_section(&plant->document, difference->title);
    const struct setting *setting = section && difference->key ? settings_find(section, difference->key) : NULL;
    const point_id point = point_by_name(difference->title);
    if (!section)
        return false;
    if (text_is(section->kind, "station") && (!difference->key || text_is(difference->key, "layout")))
        return section_entry(section, "layout") != NULL;
    if (text_is(section->kind, "mqtt") && has_wireless_device(plant))
        return true;
    return text_is(section->kind, "device") || !strncasecmp(section->kind, "request", 7) ||
           text_is(section->kind, "model") || (setting && setting->type == SETTING_POINTS) ||
           (point && point < PHYSICAL_END);
}

bool plant_same_wiring(const struct plant *a, const struct plant *b)
{
    size_t count;
    struct difference *differences = document_compare(&a->document, &b->document, &count);
    bool same = a->io.device_count == b->io.device_count;
    for (int i = 0; i < a->io.device_count && same; i++)
        same = !strcmp(a->io.devices[i].name, b->io.devices[i].name);
    for (size_t i = 0; i < count && same; i++)
        same = !is_wiring(a, &differences[i]) && !is_wiring(b, &differences[i]);
    free(differences);
    return same;
}
