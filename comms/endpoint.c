#include "comms/endpoint.h"

#include "core/settings/settings.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <termios.h>

unsigned framing_speed_code(int baud)
{
    static const struct {
        int baud;
        unsigned code;
    } speeds[] = {{300, B300},     {600, B600},     {1200, B1200},   {2400, B2400},     {4800, B4800},    {9600, B9600},
                  {19200, B19200}, {38400, B38400}, {57600, B57600}, {115200, B115200}, {230400, B230400}};
    for (size_t i = 0; i < COUNT(speeds); i++)
        if (speeds[i].baud == baud)
            return speeds[i].code;
    return 0;
}

struct framing framing_or(struct framing framing, struct framing usual)
{
    return (struct framing){.baud = framing.baud ? framing.baud : usual.baud,
                            .bits = framing.bits ? framing.bits : usual.bits,
                            .parity = (char)(framing.parity ? framing.parity : usual.parity),
                            .stop = framing.stop ? framing.stop : usual.stop};
}

static bool read_option(struct endpoint *endpoint, const char *key, const char *value, struct error *error)
{
    enum { BAUD, PARITY, BITS, STOP, RS485, TURN };
    static const char *const keys[] = {"baud", "parity", "bits", "stop", "rs485", "turn", NULL};
    static const char *const parities[] = {"none", "even", "odd", NULL};
    struct framing *framing = &endpoint->framing;
    int64_t ms;
    double flag;
    int choice;
    switch (settings_choose(key, keys, error)) {
    case BAUD:
        return (integer_parse(value, &framing->baud) && framing_speed_code(framing->baud)) ||
               FAIL(error, "%s Bd is not a standard speed from 300 to 230400", value);
    case PARITY:
        choice = settings_choose(value, parities, error);
        framing->parity = "?NEO"[choice + 1];
        return choice >= 0;
    case BITS:
        return (integer_parse(value, &framing->bits) && framing->bits >= 7 && framing->bits <= 8) ||
               FAIL(error, "bits is 7 or 8, not \"%s\"", value);
    case STOP:
        return (integer_parse(value, &framing->stop) && framing->stop >= 1 && framing->stop <= 2) ||
               FAIL(error, "stop is 1 or 2, not \"%s\"", value);
    case RS485:
        if (!value_parse(value, &flag))
            return FAIL(error, "rs485 is yes or no, not \"%s\"", value);
        endpoint->rs485 = flag != 0;
        return true;
    case TURN:
        if (!duration_parse(value, &ms) || ms > 5 * (int64_t)SECOND_MS)
            return FAIL(error, "turn is a duration of up to 5s, not \"%s\"", value);
        endpoint->turn_ms = (int)ms;
        return true;
    default:
        return false;
    }
}

static bool read_host(struct endpoint *endpoint, char *host, struct error *error)
{
    char *colon = strrchr(host, ':');
    if (!colon || colon == host || !integer_parse(colon + 1, &endpoint->port) || endpoint->port < 1 ||
        endpoint->port > 65535)
        return FAIL(error, "expected host:port with a port from 1 to 65535, not \"%s\"", host);
    *colon = '\0';
    if (*host == '[' && colon[-1] == ']') {
        colon[-1] = '\0';
        host++;
    }
    text_copy(endpoint->place, sizeof endpoint->place, host);
    return *host || FAIL(error, "the host is missing");
}

static bool read_url(struct endpoint *endpoint, char *url, struct error *error)
{
    static const char *const schemes[] = {"tcp", "udp", "serial", NULL};
    char *rest = strstr(url, "://");
    if (!rest)
        return FAIL(error, "expected tcp://host:port, udp://host:port or serial:///dev/ttyUSB0, not \"%s\"", url);
    *rest = '\0';
    rest += 3;
    const int scheme = settings_choose(url, schemes, error);
    if (scheme < 0)
        return false;
    endpoint->transport = (enum transport)(TRANSPORT_TCP + scheme);
    char *place = strsep(&rest, "?");
    if (strlen(place) >= sizeof endpoint->place)
        return FAIL(error, "the address is longer than %zu bytes", sizeof endpoint->place - 1);
    if (endpoint->transport != TRANSPORT_SERIAL) {
        if (!read_host(endpoint, place, error))
            return false;
    } else if (*place == '/') {
        text_copy(endpoint->place, sizeof endpoint->place, place);
    } else {
        return FAIL(error, "a serial link takes a full path, with three slashes: serial:///dev/ttyUSB0");
    }
    for (char *value; (value = strsep(&rest, "&"));) {
        const char *key = strsep(&value, "=");
        if (!read_option(endpoint, key, value ? value : "", error))
            return false;
    }
    return true;
}

bool endpoint_parse(const char *text, void *field, struct error *error)
{
    struct endpoint *endpoint = field;
    memset(endpoint, 0, sizeof *endpoint);
    if (text_is(text, "emulated")) {
        endpoint->transport = TRANSPORT_EMULATED;
        return true;
    }
    char *url = duplicate(text);
    const bool read = read_url(endpoint, url, error);
    free(url);
    return read;
}

bool endpoint_same(const struct endpoint *a, const struct endpoint *b)
{
    return a->transport == b->transport && a->port == b->port && !strcmp(a->place, b->place);
}

void endpoint_describe(const struct endpoint *endpoint, char *text, size_t size)
{
    const bool bracket = strchr(endpoint->place, ':');
    if (endpoint->transport == TRANSPORT_TCP || endpoint->transport == TRANSPORT_UDP)
        text_format(text, size, "%s://%s%s%s:%d", endpoint->transport == TRANSPORT_TCP ? "tcp" : "udp",
                    bracket ? "[" : "", endpoint->place, bracket ? "]" : "", endpoint->port);
    else if (endpoint->transport == TRANSPORT_SERIAL)
        text_copy(text, size, endpoint->place);
    else
        text_copy(text, size, endpoint->transport == TRANSPORT_EMULATED ? "emulated" : "local");
}

bool endpoint_check(const struct endpoint *endpoint, unsigned transports, struct reader *reader,
                    const struct section *section, const char *key)
{
    static const char *const names[] = {"no such key", "emulated", "tcp://", "udp://", "serial://"};
    if (transports & OVER(endpoint->transport))
        return true;
    char choices[80] = "";
    for (unsigned i = 0; i < COUNT(names); i++)
        if (transports & OVER(i))
            text_append(choices, sizeof choices, "%s%s", *choices ? " or " : "", names[i]);
    settings_error(reader, section, key, "this takes %s", choices);
    return false;
}
