#include "comms/protocols.h"

#include "comms/epsnet/points.h"
#include "comms/modbus/points.h"
#include "comms/promos/slave.h"
#include "core/text.h"

#include <string.h>

static const struct protocol *const protocols[] = {&modbus_protocol, &promos_protocol, &epsnet_protocol};

static const char http_name[] = "http";

/* `also` is one more name for the error to offer, or NULL. */
static const struct protocol *choose(const char *name, const char *also, struct error *error)
{
    const char *names[COUNT(protocols) + 2] = {[COUNT(protocols)] = also};
    for (size_t i = 0; i < COUNT(protocols); i++)
        names[i] = protocols[i]->name;
    const int choice = settings_choose(name, names, error);
    return choice < 0 || choice == COUNT(protocols) ? NULL : protocols[choice];
}

const struct protocol *protocol_find(const char *name, struct error *error)
{
    return choose(name, NULL, error);
}

bool server_is_http(const struct section *section)
{
    const struct entry *protocol = text_is(section->kind, "server") ? section_entry(section, "protocol") : NULL;
    return protocol && text_is(protocol->value, http_name);
}

static bool parse_protocol(const char *text, void *field, struct error *error)
{
    return (*(const struct protocol **)field = choose(text, http_name, error)) != NULL;
}

static const struct setting server_settings[] = {
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the field is a pointer */
    CUSTOM(struct server_settings, protocol, .parse = parse_protocol, .required = true),
    CUSTOM(struct server_settings, listen, .parse = endpoint_parse, .required = true),
    INTEGER(struct server_settings, address, .fallback = "1", .high = 255),
    POINT_SET(struct server_settings, writable, .use = USE_MENTION),
    INTEGER(struct server_settings, max_clients, .fallback = "64", .low = 1, .high = 100),
    DURATION(struct server_settings, idle_timeout, .fallback = "2m", .low = SECOND_MS, .high = DAY_MS),
    {0},
};

static void read_server(struct server_settings *servers, int index, struct reader *reader, struct section *section)
{
    struct server_settings *server = &servers[index];
    text_copy(server->name, sizeof server->name, *section->name ? section->name : "server");
    const bool read = settings_read(reader, section, server_settings, server);
    const struct protocol *protocol = server->protocol;
    if (!protocol) {
        settings_skip(section);
        return;
    }
    settings_read(reader, section, protocol->settings, server);
    writable_check(&server->writable, reader, section);
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (point_set_has(&server->writable, point) && !protocol->map(point, (struct map_row[4]){0}))
            settings_error(reader, section, "writable", "%s has no address in this protocol", point_name(point).text);
    if (!read)
        return;
    endpoint_check(&server->listen, protocol->transports, reader, section, "listen");
    if (server->address < protocol->lowest_address || server->address > protocol->highest_address)
        settings_error(reader, section, "address", "%d is outside %d to %d", server->address, protocol->lowest_address,
                       protocol->highest_address);
    for (int i = 0; i < index; i++)
        if (endpoint_same(&servers[i].listen, &server->listen))
            settings_error(reader, section, "listen", "[server %s] already listens there", servers[i].name);
}

int servers_read(struct server_settings servers[SERVERS], struct reader *reader)
{
    int count = 0;
    for (size_t i = 0; i < reader->document->count; i++) {
        struct section *section = &reader->document->sections[i];
        if (server_is_http(section))
            continue;
        if (text_is(section->kind, "server") && count < SERVERS) {
            read_server(servers, count++, reader, section);
        } else if (text_is(section->kind, "server")) {
            problem_error(reader->problems, section->line, "more than %d servers", SERVERS);
            settings_skip(section);
        }
    }
    return count;
}
