#include "tests/support/check.h"
#include "tests/support/folder.h"
#include "ui/import/import.h"

#include "core/text.h"

#include <string.h>
#include <unistd.h>

static void an_import_too_large_for_the_disk_is_refused_before_its_folder_is_made(void **state)
{
    const struct folder parent = folder_create();
    char folder[sizeof parent.path + 16];
    struct error error;
    text_format(folder, sizeof folder, "%s/new/state", parent.path);
    assert_false(import_store(&(struct import){.readings = INT64_C(1) << 50}, folder, &error));
    REQUIRE(strstr(error.text, "MB free, and this needs"), "%s", error.text);
    assert_int_equal(rmdir(parent.path), 0); /* which takes an empty folder */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_import_too_large_for_the_disk_is_refused_before_its_folder_is_made),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
