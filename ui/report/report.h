/* The sections of the HTML report. */
#pragma once

#include "ui/history/energy.h"
#include "ui/report/html.h"

/* Reads in one pass the points that the sections ask for, most of them several times. */
void report_read_ahead(struct archive *archive);

/* Trends of each loop, and each heating loop's flow against the outdoor temperature. */
void report_loops(FILE *out, const struct archive *archive);

/* Degree-days, and heat where there is a meter. */
void report_days(FILE *out, const struct archive *archive);
void report_seasons(FILE *out, const struct energy *energy);

/* For each floor that has been heated by a screed programme, the wanted and measured flow, day by day. */
void report_screed(FILE *out, const struct archive *archive);

/* What promos diagnose finds in the same time. */
void report_findings(FILE *out, const struct archive *archive);

void report_wear(FILE *out, const struct archive *archive);
void report_alarms(FILE *out, const struct archive *archive);
