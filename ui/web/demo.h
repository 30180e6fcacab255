/* The web server of `promos demo`. */
#pragma once

struct demo_login {
    char lines[120]; /* the address, user and password, for a person to read */
};

/* Returns a plant file with a server on a free port of loopback, and a technician with a random password.
 * If there is no port, it is the same file, and the lines are empty. The caller frees it. */
char *demo_add_login(const char *plant, struct demo_login *login);
