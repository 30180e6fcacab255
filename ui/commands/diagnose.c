#include "core/language/sentence.h"
#include "ui/diagnosis/daily.h"
#include "ui/history/archive.h"
#include "ui/language.h"
#include "ui/table.h"

static void print_part(const cJSON *finding, const char *key, enum language language, const char *title)
{
    if (*json_text(finding, key))
        print_line("   %s: %s", translate(language, title), translate(language, json_text(finding, key)));
}

static void print_finding(const cJSON *finding, int number, const struct plant *plant, enum language language)
{
    print_line("%d. %s", number,
               sentence_translate(language, &plant->dictionary, "event", json_text(finding, "text")).text);
    print_line(translate(language, "   From %.16s to %.16s, seen for %s h"),
               clock_text(json_integer(finding, "from", 0)).text, clock_text(json_integer(finding, "to", 0)).text,
               number_text(json_number(json_member(finding, "evidence"), "hours")).text);
    if (!is_bad(json_number(finding, "cost_kwh")))
        print_line(translate(language, "   Cost: about %s kWh"), number_text(json_number(finding, "cost_kwh")).text);
    print_part(finding, "cause", language, TRANSLATABLE("Likely cause"));
    print_part(finding, "looks_like", language, TRANSLATABLE("Looks the same"));
    print_part(finding, "check", language, TRANSLATABLE("What to check"));
    print_part(finding, "caveat", language, TRANSLATABLE("Caveat"));
    putchar('\n');
}

static void print_result(const cJSON *result, const struct plant *plant, enum language language)
{
    const cJSON *item, *unjudged = json_member(result, "not_judged");
    int count = 0;
    cJSON_ArrayForEach(item, json_member(result, "findings")) print_finding(item, ++count, plant, language);
    print_line(translate(language, "Findings from %.16s to %.16s: %d"),
               clock_text(json_integer(result, "from", 0)).text, clock_text(json_integer(result, "to", 0)).text, count);
    if (!cJSON_GetArraySize(unjudged))
        return;
    printf("\n%s:\n", translate(language, "Not judged"));
    struct table table = {.layout = "lll"};
    cJSON_ArrayForEach(item, unjudged)
    {
        table_cell(&table, "%s", json_text(item, "loop"));
        table_cell(&table, "%s", json_text(item, "kind"));
        table_cell(&table, "%s", translate(language, json_text(item, "reason")));
    }
    table_print(&table);
}

static enum exit_status diagnose(const struct arguments *arguments, const struct archive *archive,
                                 enum language language)
{
    struct diagnosis diagnosis = {.plant = archive->plant, .from_s = archive->from_s, .to_s = archive->to_s};
    struct error error;
    /* A controller that has recorded nothing has no findings, which is no failure. */
    const bool idle = cli_option(arguments, "daily") && !diagnosis_limit_to_history(&diagnosis, archive->db);
    bool done = idle || diagnosis_run(&diagnosis, archive->db, &error);
    cJSON *result = done ? diagnosis_json(&diagnosis) : NULL;
    if (done && cli_option(arguments, "daily"))
        done = daily_keep(result, cli_folder(arguments), &error);
    else if (done && cli_option(arguments, "json"))
        json_print(result);
    else if (done)
        print_result(result, archive->plant, language);
    cJSON_Delete(result);
    diagnosis_free(&diagnosis);
    return done ? EXIT_DONE : cli_fail(&error);
}

static enum exit_status run(const struct arguments *arguments)
{
    const bool daily = cli_option(arguments, "daily");
    enum language language = LANGUAGE_ENGLISH;
    if (daily)
        daily_give_way();
    else if (!language_choose(arguments, &language))
        return EXIT_USAGE;
    struct archive archive;
    enum exit_status status = archive_open(&archive, arguments, daily ? DAILY_SPAN_S : 0);
    if (status == EXIT_DONE)
        status = diagnose(arguments, &archive, language);
    archive_close(&archive);
    return status;
}

const struct command diagnose_command = {
    .name = "diagnose",
    .usage = "",
    .summary = "find faults in the history",
    .details = "It lists the findings, worst first, and what it could not judge. With no --from, it takes all of the "
               "history.\n"
               "Findings do not change the exit status.",
    .options = {FROM_OPTION,
                TO_OPTION,
                JSON_OPTION,
                STATE_OPTION,
                LANGUAGE_OPTION,
                {"daily", NULL, "for the controller's own use: keep the result, and print only what is new"}},
    .run = run,
};
