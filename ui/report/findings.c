#include "ui/diagnosis/diagnosis.h"
#include "ui/report/report.h"

static void write_row(FILE *out, const cJSON *finding)
{
    const char *alike = json_text(finding, "looks_like"), *caveat = json_text(finding, "caveat");
    fputs("<tr>", out);
    html_element(out, "td", "%s%s%s", json_text(finding, "text"), *caveat ? "; " : "", caveat);
    html_element(out, "td", "%.16s", clock_text(json_integer(finding, "from", 0)).text);
    html_element(out, "td", "%.16s", clock_text(json_integer(finding, "to", 0)).text);
    html_number_cell(out, json_number(finding, "cost_kwh"), 0);
    html_element(out, "td", "%s%s%s", json_text(finding, "cause"), *alike ? "; or " : "", alike);
    html_element(out, "td", "%s", json_text(finding, "check"));
}

static void write_result(FILE *out, const cJSON *result)
{
    const cJSON *item, *findings = json_member(result, "findings");
    if (cJSON_GetArraySize(findings))
        html_table(out, "Finding|From|To|>kWh|Likely cause|What to check");
    cJSON_ArrayForEach(item, findings) write_row(out, item);
    fputs(cJSON_GetArraySize(findings) ? "</table>\n" : "<p>Nothing was found.</p>\n", out);
    cJSON_ArrayForEach(item, json_member(result, "not_judged")) if (*json_text(item, "loop"))
        html_element(out, "p", "Not judged for %s in %s: %s.", json_text(item, "kind"), json_text(item, "loop"),
                     json_text(item, "reason"));
}

void report_findings(FILE *out, const struct archive *archive)
{
    struct diagnosis diagnosis = {
        .plant = archive->plant, .from_s = archive->from_s, .to_s = archive->to_s, .ahead = archive->ahead};
    struct error error;
    html_element(out, "h2", "Findings");
    if (diagnosis_run(&diagnosis, archive->db, &error)) {
        cJSON *result = diagnosis_json(&diagnosis);
        write_result(out, result);
        cJSON_Delete(result);
    } else {
        html_element(out, "p", "Not judged: %s.", error.text);
    }
    diagnosis_free(&diagnosis);
}
