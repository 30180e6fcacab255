#include "tests/support/folder.h"

#include "core/file.h"
#include "tests/support/check.h"

struct folder folder_create(void)
{
    struct folder folder = {"/tmp/promos-test-XXXXXX"};
    REQUIRE(mkdtemp(folder.path), "cannot make a temporary folder");
    return folder;
}

void folder_remove(const struct folder *folder)
{
    file_remove_folder(folder->path);
}
