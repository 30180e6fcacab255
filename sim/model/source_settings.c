#include "core/text.h"
#include "sim/model/sources.h"

#define OWN struct source_settings
#define POWER NUMBER(OWN, power, .low = 100, .high = 1e8, .unit = "W")
#define VOLUME NUMBER(OWN, volume, .low = 1, .high = 1e6, .unit = "l")
#define LIMIT(usual) SETTING("limit", SETTING_NUMBERS, OWN, burner.limit, .fallback = (usual), .low = 30, .high = 150)
#define PURGE(key, usual)                                                                                              \
    SETTING(key, SETTING_DURATION, OWN, burner.purge_ms, .fallback = (usual), .low = SECOND_MS, .high = HOUR_MS)
#define LEAST SETTING("min_modulation", SETTING_NUMBERS, OWN, burner.min_modulation, .low = 1, .high = 100, .unit = "%")
#define LAYERS(usual) INTEGER(OWN, layers, .fallback = (usual), .low = 1, .high = VESSEL_LAYERS)

static const struct setting boiler[] = {
    POWER, VOLUME, LEAST, LIMIT("95"), PURGE("purge", "30s"), FLAG(OWN, condensing, .fallback = "yes"), {0},
};

static const struct setting heat_pump[] = {
    POWER,
    VOLUME,
    LEAST,
    LIMIT("62"),
    PURGE("start_delay", "60s"),
    NUMBER(OWN, carnot_share, .fallback = "0.5", .low = 0.1, .high = 0.8),
    NUMBER(OWN, backup_power, .high = 1e7, .unit = "W"),
    {0},
};

static const struct setting solid_fuel[] = {
    POWER, VOLUME, LIMIT("90"), DURATION(OWN, burn, .fallback = "4h", .low = MINUTE_MS, .high = DAY_MS), {0},
};

static const struct setting header[] = {VOLUME, LAYERS("1"), {0}};
static const struct setting buffer[] = {VOLUME, LAYERS("8"), {0}};
static const struct setting exchanger[] = {POWER, VOLUME, FLAG(OWN, mixing, .fallback = "no"), {0}};

static const struct setting collector[] = {
    NUMBER(OWN, area, .fallback = "6", .low = 0.5, .high = 1e4, .unit = "m²"),
    NUMBER(OWN, tilt, .fallback = "45", .high = 90),
    NUMBER(OWN, azimuth, .fallback = "180", .high = 360),
    {0},
};

static const struct {
    const struct setting *table;
    double power_kw, litres_a_kw; /* where nothing says otherwise */
} kinds[] = {
    [SOURCE_BOILER] = {boiler, 100, 1},        [SOURCE_HEAT_PUMP] = {heat_pump, 10, 2},
    [SOURCE_SOLID_FUEL] = {solid_fuel, 25, 4}, [SOURCE_HEADER] = {header, 0, 5},
    [SOURCE_BUFFER] = {buffer, 0, 40},         [SOURCE_EXCHANGER] = {exchanger, 0, 0.5},
    [SOURCE_COLLECTOR] = {collector, 0, 0},
};

static void read_source(struct source_settings *source, struct reader *reader, double served_w_k)
{
    const struct source_wiring *wiring = &source->wiring;
    struct label title;
    text_format(title.text, sizeof title.text, "model %s", wiring->title);
    struct section *section = document_section(reader->document, title.text);
    source->layers = 1;
    source->power = source->volume = source->burner.min_modulation = NAN;
    settings_read(reader, section, kinds[wiring->kind].table, source);
    if (wiring->upstream && !section_entry(section, "mixing"))
        source->mixing = true;
    if (isnan(source->backup_power))
        source->backup_power = wiring->backup_kw > 0 ? 1000 * wiring->backup_kw : 6000;
    if (isnan(source->power))
        source->power = 1000 * (wiring->power_kw > 0 ? wiring->power_kw : kinds[wiring->kind].power_kw);
    if (wiring->kind == SOURCE_EXCHANGER && source->power == 0)
        source->power = fmax(1000, 20 * served_w_k);
    if (isnan(source->burner.min_modulation))
        source->burner.min_modulation = wiring->min_modulation > 0 ? wiring->min_modulation : 20;
}

/* The power of all that feeds a source, and its own. A ring of sources has been refused, but may still be here. */
static double power_behind(const struct boiler_room_settings *room, int index)
{
    double power = 0;
    for (int i = 0; i < room->count; i++)
        for (int at = i + 1, steps = 0; at && steps < HEAT_SOURCES; at = room->sources[at - 1].wiring.feeds, steps++)
            power += at == index + 1 ? room->sources[i].power : 0;
    return power;
}

/* What the consumers of a source draw, also through buffers and exchangers. `passed` has a bit for each on the way. */
static double water_served_w_k(const struct boiler_room_settings *room, int index, uint64_t passed)
{
    const uint64_t own = UINT64_C(1) << index;
    if (passed & own)
        return 0;
    double sum = room->sources[index].drawn_w_k;
    for (int i = 0; i < room->count; i++)
        if (room->sources[index].wiring.feeds == i + 1 || room->sources[i].wiring.upstream == index + 1)
            sum += water_served_w_k(room, i, passed | own);
    return sum;
}

void sources_read(struct boiler_room_settings *room, struct reader *reader)
{
    for (int i = 0; i < room->count; i++)
        read_source(&room->sources[i], reader, water_served_w_k(room, i, 0));
    for (int i = 0; i < room->count; i++) {
        struct source_settings *source = &room->sources[i];
        const struct source_wiring *wiring = &source->wiring;
        const double power = fmax(power_behind(room, i), 10000);
        /* A generator that consumers draw from directly has the pipes that a header would have. */
        const double pipes = wiring->feeds || wiring->kind > SOURCE_SOLID_FUEL ? 0 : kinds[SOURCE_HEADER].litres_a_kw;
        if (isnan(source->volume))
            source->volume = power / 1000 * (kinds[wiring->kind].litres_a_kw + pipes);
        if (wiring->feeds)
            source->drawn_w_k = fmax(source->drawn_w_k, power / 15);
        if (wiring->upstream)
            room->sources[wiring->upstream - 1].drawn_w_k += fmax(source->drawn_w_k, source->power / 15);
    }
}
