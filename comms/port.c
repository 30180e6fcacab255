#include "comms/port.h"

#include "core/text.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

int framing_time_ms(struct framing framing, size_t bytes)
{
    return framing.baud ? (int)(bytes * 12 * SECOND_MS / (size_t)framing.baud) + 1 : 0;
}

bool port_set_framing(int port, struct framing framing, struct error *error)
{
    struct termios settings;
    if (tcgetattr(port, &settings) != 0)
        return FAIL(error, "not a serial port: %s", strerror(errno));
    cfmakeraw(&settings);
    settings.c_iflag &= ~(tcflag_t)(IXOFF | INPCK);
    settings.c_cflag &= ~(tcflag_t)(CSIZE | PARENB | PARODD | CSTOPB | CRTSCTS);
    settings.c_cflag |= CLOCAL | CREAD | (framing.bits == 7 ? CS7 : CS8) | (framing.stop == 2 ? CSTOPB : 0);
    if (framing.parity != 'N') {
        settings.c_cflag |= PARENB | (framing.parity == 'O' ? PARODD : 0);
        settings.c_iflag |= INPCK;
    }
    cfsetspeed(&settings, framing_speed_code(framing.baud));
    /* A pseudo-terminal takes all but the parity and the size, and the C library then calls that an error. */
    return tcsetattr(port, TCSANOW, &settings) == 0 || errno == EINVAL ||
           FAIL(error, "cannot set the line: %s", strerror(errno));
}

static bool in_use(struct error *error)
{
    return FAIL(error, "the port is in use by another program or link; if the controller is running, stop it first");
}

static bool is_pseudo_terminal(int port)
{
    struct stat status;
    return fstat(port, &status) == 0 && major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/* TIOCEXCL keeps out all but root, and the lock keeps out root too. */
static bool claim(int port, struct error *error)
{
    const bool pseudo = is_pseudo_terminal(port);
    int exclusive = 0;
    if (flock(port, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return in_use(error);
    if (!pseudo && ioctl(port, TIOCGEXCL, &exclusive) == 0 && exclusive)
        return in_use(error);
    /* A pseudo-terminal stays exclusive after its user is killed, and only root could then open it again. */
    if (!pseudo || geteuid() == 0)
        ioctl(port, TIOCEXCL);
    return true;
}

/* The board's own polarity and delays, from its device tree, stay as they are. */
static bool enable_rs485(int port, struct error *error)
{
    struct serial_rs485 mode = {0};
    ioctl(port, TIOCGRS485, &mode);
    mode.flags |= SER_RS485_ENABLED;
    if (!(mode.flags & (SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND)))
        mode.flags |= SER_RS485_RTS_ON_SEND;
    return ioctl(port, TIOCSRS485, &mode) == 0 || FAIL(error, "it has no RS-485 mode; leave rs485 out");
}

void port_close(int port)
{
    ioctl(port, TIOCNXCL);
    close(port);
}

static int open_serial(const struct endpoint *endpoint, struct framing framing, struct error *error)
{
    const int port = open(endpoint->place, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port < 0 && errno == EBUSY)
        in_use(error);
    else if (port < 0)
        error_set(error, "%s", strerror(errno));
    const bool claimed = port >= 0 && claim(port, error);
    const bool ready =
        claimed && port_set_framing(port, framing, error) && (!endpoint->rs485 || enable_rs485(port, error));
    if (ready) {
        tcflush(port, TCIOFLUSH);
        return port;
    }
    error_set(error, "%s: %s", endpoint->place, error->text);
    if (claimed)
        port_close(port);
    else if (port >= 0)
        close(port);
    return -1;
}

static bool attach(int port, const struct addrinfo *address, bool listening)
{
    const int on = 1;
    if (address->ai_socktype == SOCK_STREAM) {
        setsockopt(port, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        setsockopt(port, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    }
    if (address->ai_family == AF_INET6)
        setsockopt(port, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof on);
    if (!listening)
        return connect(port, address->ai_addr, address->ai_addrlen) == 0 || errno == EINPROGRESS;
    return bind(port, address->ai_addr, address->ai_addrlen) == 0 &&
           (address->ai_socktype != SOCK_STREAM || listen(port, 128) == 0);
}

static int open_socket(const struct endpoint *endpoint, bool listening, struct error *error)
{
    const struct addrinfo hints = {.ai_flags = AI_NUMERICSERV,
                                   .ai_socktype = endpoint->transport == TRANSPORT_TCP ? SOCK_STREAM : SOCK_DGRAM};
    struct addrinfo *found;
    char name[200], service[8];
    endpoint_describe(endpoint, name, sizeof name);
    text_format(service, sizeof service, "%d", endpoint->port);
    const int lookup = getaddrinfo(endpoint->place, service, &hints, &found);
    if (lookup) {
        error_set(error, "%s: %s", name, gai_strerror(lookup));
        return -1;
    }
    /* Field devices speak IPv4, whatever else their name has. */
    const struct addrinfo *address = found;
    while (address->ai_family != AF_INET && address->ai_next)
        address = address->ai_next;
    int port = socket(address->ai_family, address->ai_socktype | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (port < 0 || !attach(port, address, listening)) {
        error_set(error, "%s: %s", name, strerror(errno));
        if (port >= 0)
            close(port);
        port = -1;
    }
    freeaddrinfo(found);
    return port;
}

int port_open(const struct endpoint *endpoint, struct framing framing, struct error *error)
{
    return endpoint->transport == TRANSPORT_SERIAL ? open_serial(endpoint, framing, error)
                                                   : open_socket(endpoint, false, error);
}

int port_listen(const struct endpoint *endpoint, struct framing framing, struct error *error)
{
    return endpoint->transport == TRANSPORT_SERIAL ? open_serial(endpoint, framing, error)
                                                   : open_socket(endpoint, true, error);
}
