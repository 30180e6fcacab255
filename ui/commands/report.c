#include "ui/report/report.h"
#include "core/file.h"
#include "ui/table.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void write_page(FILE *out, const struct archive *archive)
{
    html_begin(out, archive->plant->station.name);
    html_element(out, "p", "Heating report from %.16s to %.16s", clock_text(archive->from_s).text,
                 clock_text(archive->to_s).text);
    report_findings(out, archive);
    report_days(out, archive);
    report_loops(out, archive);
    report_screed(out, archive);
    report_wear(out, archive);
    report_alarms(out, archive);
    html_end(out);
}

static enum exit_status write_report(const struct arguments *arguments, struct archive *archive)
{
    struct error error;
    int64_t first_s, end_s;
    history_span(archive->db, &first_s, &end_s);
    archive->from_s = archive->from_s > first_s ? archive->from_s : first_s;
    archive->to_s = archive->to_s < end_s ? archive->to_s : end_s;
    if (first_s < 0 || archive->from_s >= archive->to_s) {
        error_set(&error, "the history has nothing in that time");
        return cli_fail(&error);
    }
    report_read_ahead(archive);
    const char *path = arguments->count ? arguments->words[0] : cli_option(arguments, "output");
    if (!path)
        path = isatty(STDOUT_FILENO) ? "report.html" : "-";
    if (!strcmp(path, "-")) {
        write_page(stdout, archive);
        return EXIT_DONE;
    }
    char *page = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&page, &size);
    if (!out)
        return EXIT_FAILED;
    write_page(out, archive);
    fclose(out);
    const bool written = file_replace(path, page, size, &error);
    free(page);
    if (written)
        print_line("Wrote %s.", path);
    return written ? EXIT_DONE : cli_fail(&error);
}

static enum exit_status run(const struct arguments *arguments)
{
    struct archive archive;
    enum exit_status status = archive_open(&archive, arguments, 366 * (int64_t)DAY_S);
    if (status == EXIT_DONE)
        status = write_report(arguments, &archive);
    archive_close(&archive);
    return status;
}

const struct command report_command = {
    .name = "report",
    .usage = "[FILE]",
    .summary = "write the history as one HTML page",
    .details = "Findings, degree-days, trends, flow against outdoor temperature, valve moves, pump hours and alarms.\n"
               "With no FILE it writes to a pipe, or else to report.html. With no --from, it takes the last year.",
    .words_max = 1,
    .options = {FROM_OPTION, TO_OPTION, {"output", "FILE", "the same as FILE"}, STATE_OPTION},
    .run = run,
};
