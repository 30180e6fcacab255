#include "ui/web/demo.h"

#include "core/text.h"
#include "regulator/web/password.h"
#include "ui/web/access/digest.h"

#include <netinet/in.h>
#include <stdlib.h>
#include <unistd.h>

enum { USUAL_PORT = 8080, PASSWORD_LETTERS = 10 };

/* That port, or any for 0. Returns 0 if it is taken. */
static int free_port(uint16_t port)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    const int probe = socket(AF_INET, SOCK_STREAM, 0);
    if (probe < 0)
        return 0;
    setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    const bool bound = bind(probe, (struct sockaddr *)&address, size) == 0 &&
                       getsockname(probe, (struct sockaddr *)&address, &size) == 0;
    close(probe);
    return bound ? ntohs(address.sin_port) : 0;
}

char *demo_add_login(const char *plant, struct demo_login *login)
{
    char password[PASSWORD_LETTERS + 1];
    struct error error;
    random_token(password, sizeof password);
    const int port = free_port(USUAL_PORT) ? USUAL_PORT : free_port(0);
    char *hash = port ? password_hash(password, &error) : NULL;
    *login->lines = '\0';
    if (!hash)
        return duplicate(plant);
    text_format(login->lines, sizeof login->lines, "http://127.0.0.1:%d\nuser      demo\npassword  %s\n\n", port,
                password);
    char *text = allocate_text("%s\n[server web]\nprotocol = http\nlisten = tcp://127.0.0.1:%d\n\n"
                               "[user demo]\nrole = technician\npassword = %s\n",
                               plant, port, hash);
    free(hash);
    return text;
}
