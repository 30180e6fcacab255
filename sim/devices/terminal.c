#include "sim/devices/terminal.h"

#include "comms/port.h"

#include <errno.h>
#include <fcntl.h>
#include <pty.h>
#include <string.h>
#include <unistd.h>

bool pseudo_terminal_open(struct pseudo_terminal *terminal, const char *path, struct error *error)
{
    char name[128] = "";
    if (readlink(path, name, sizeof name - 1) > 0 && !strncmp(name, "/dev/pts/", 9) && access(path, F_OK) != 0)
        unlink(path);
    if (openpty(&terminal->master, &terminal->slave, name, NULL, NULL) != 0)
        return FAIL(error, "no pseudo-terminal: %s", strerror(errno));
    if (symlink(name, path) != 0) {
        error_set(error, "%s: %s; give the link a free path, such as serial:///tmp/bus", path, strerror(errno));
        close(terminal->master);
        close(terminal->slave);
        return false;
    }
    terminal->path = path;
    fcntl(terminal->master, F_SETFL, O_NONBLOCK);
    port_set_framing(terminal->slave, (struct framing){9600, 8, 'N', 1}, error);
    return true;
}

void pseudo_terminal_close(struct pseudo_terminal *terminal)
{
    if (!terminal->path)
        return;
    unlink(terminal->path);
    close(terminal->slave);
}
