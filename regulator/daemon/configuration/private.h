/* Behind the configuration's handle. Only this folder includes it. */
#pragma once

#include "regulator/daemon/storing/storing.h"

struct configuration {
    struct scanner *scanner;
    struct logger *logger;
    struct warm_start *warm;
    struct storing *storing;
    struct store *store;
    const char *folder, *plant_path, *plant_text;
    void (*listener)(void *context);
    void *listener_context;

    struct revision revision;
    uint32_t checksum; /* of the plant in force */
    int64_t verify_due_ms;
    bool file_is_wrong;
    struct error file_error;

    /* Of a start without the database. */
    int64_t known_id; /* the newest revision that it knew of */
    int64_t first_id; /* the one that it ran */
};

/* Returns the plant file if it is sound, for the caller to free. */
char *configuration_read_file(struct configuration *config, struct error *error);

/* Takes the revision over, and puts it in force unless it is wrong or changes nothing. */
bool configuration_adopt(struct configuration *config, struct revision revision, struct error *error);

/* Takes the plant over. */
void configuration_swap(struct configuration *config, struct plant *plant);
