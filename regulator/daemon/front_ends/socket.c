#include "regulator/daemon/front_ends/socket.h"

#include "core/file.h"
#include "core/text.h"

#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

static const char socket_name[] = "control.sock";

const char *socket_default_folder(void)
{
    static char folder[4096];
    const char *given = getenv("PROMOS_STATE"), *xdg = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (given && *given)
        return given;
    /* A member of the service's group means the service. */
    if (geteuid() == 0 || access("/var/lib/promos/control.sock", W_OK) == 0 || !home)
        return "/var/lib/promos";
    text_format(folder, sizeof folder, xdg && *xdg ? "%s/promos" : "%s/.local/state/promos", xdg && *xdg ? xdg : home);
    return folder;
}

int socket_lock_folder(const char *folder, struct error *error)
{
    if (!file_make_folder(folder, error))
        return -1;
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) == 0)
        return descriptor;
    error_set(error, "%s: %s", folder,
              errno == EWOULDBLOCK ? "another promos is already running on this state folder" : strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}

/* By way of the folder's descriptor, because a socket's path may be no longer than 107 bytes. */
static struct sockaddr_un address_in(int folder, const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (path && strlen(path) + sizeof socket_name < sizeof address.sun_path)
        text_format(address.sun_path, sizeof address.sun_path, "%s/%s", path, socket_name);
    else
        text_format(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d/%s", folder, socket_name);
    return address;
}

static struct sockaddr_un abstract_address(const struct stat *folder)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    text_format(address.sun_path + 1, sizeof address.sun_path - 1, "promos/%llu/%llu",
                (unsigned long long)folder->st_dev, (unsigned long long)folder->st_ino);
    return address;
}

void socket_remove(int folder)
{
    unlinkat(folder, socket_name, 0);
}

int socket_listen(int folder, bool *abstract, struct error *error)
{
    const int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    struct sockaddr_un address = address_in(folder, NULL);
    struct stat about;
    socket_remove(folder);
    *abstract = bind(listener, (struct sockaddr *)&address, sizeof address) != 0;
    bool bound = !*abstract && fchmodat(folder, socket_name, 0660, 0) == 0;
    if (*abstract && fstat(folder, &about) == 0) {
        address = abstract_address(&about);
        bound = bind(listener, (struct sockaddr *)&address, sizeof address) == 0;
    }
    if (bound && listen(listener, 64) == 0)
        return listener;
    error_set(error, "cannot open the control socket: %s", strerror(errno));
    close(listener);
    return -1;
}

unsigned socket_peer(int socket)
{
    struct ucred peer = {.uid = (uid_t)-1};
    socklen_t size = sizeof peer;
    getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size);
    return peer.uid;
}

struct label socket_user(unsigned user)
{
    const struct passwd *known = getpwuid(user);
    struct label name;
    if (known)
        text_copy(name.text, sizeof name.text, known->pw_name);
    else
        text_format(name.text, sizeof name.text, "user %u", user);
    return name;
}

static bool connect_abstract(int client, int folder)
{
    struct stat about;
    if (fstat(folder, &about) != 0)
        return false;
    const struct sockaddr_un address = abstract_address(&about);
    /* Anyone can take an abstract name, so see who did. */
    return connect(client, (const struct sockaddr *)&address, sizeof address) == 0 &&
           (socket_peer(client) == 0 || socket_peer(client) == about.st_uid || socket_peer(client) == geteuid());
}

int socket_connect(const char *folder, struct error *error)
{
    const int directory = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
    const struct sockaddr_un address = address_in(directory, folder);
    const struct timeval patience = {.tv_sec = 2};
    int client = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    setsockopt(client, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    if (connect(client, (const struct sockaddr *)&address, sizeof address) != 0) {
        const int cause = errno;
        if (!connect_abstract(client, directory)) {
            if (cause == ENOENT || cause == ECONNREFUSED)
                error_set(error, "no controller is running on %s; start one with \"promos run\", or give --state",
                          folder);
            else
                error_set(error, "%s/%s: %s", folder, socket_name, strerror(cause));
            close(client);
            client = -1;
        }
    }
    if (directory >= 0)
        close(directory);
    return client;
}

static bool send_line(int socket, const cJSON *request)
{
    char *json = cJSON_PrintUnformatted(request);
    char *line = allocate_text("%s\n", json);
    const size_t size = strlen(line);
    const bool sent = send(socket, line, size, MSG_NOSIGNAL) == (ssize_t)size;
    free(json);
    free(line);
    return sent;
}

cJSON *socket_exchange(int socket, cJSON *request, int timeout_ms, struct error *error)
{
    const struct timeval patience = {.tv_sec = timeout_ms / SECOND_MS, .tv_usec = timeout_ms % SECOND_MS * 1000};
    setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    char *line = NULL;
    size_t size = 0;
    FILE *gathered = open_memstream(&line, &size);
    bool open = gathered && send_line(socket, request), whole = false;
    cJSON_Delete(request);
    while (open && !whole) {
        char part[8192];
        const ssize_t count = recv(socket, part, sizeof part, 0);
        open = count > 0 || (count < 0 && errno == EINTR);
        if (count > 0) {
            fwrite(part, 1, (size_t)count, gathered);
            whole = part[count - 1] == '\n';
        }
    }
    if (gathered)
        fclose(gathered);
    cJSON *answer = whole ? cJSON_ParseWithLength(line, size) : NULL;
    free(line);
    if (!answer)
        error_set(error, "the controller did not answer");
    return answer;
}

cJSON *socket_request(const char *name)
{
    cJSON *request = cJSON_CreateObject();
    cJSON_AddStringToObject(request, "do", name);
    return request;
}
