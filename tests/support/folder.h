/* A temporary folder of files. */
#pragma once

struct folder {
    char path[64];
};

struct folder folder_create(void);
void folder_remove(const struct folder *folder);
