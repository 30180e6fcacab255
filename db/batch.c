#include "db/disk.h"

#include "db/ranks.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static enum revision_rank rank_of(const struct revision *revision)
{
    return revision_rank(revision->author, revision->reason);
}

/* The oldest of the lowest rank gives way. A setpoint is only counted, since the next revision holds it too. */
static void drop_revision(struct batch *batch)
{
    struct revision *end = batch->revisions + batch->revision_count, *dropped = batch->revisions;
    for (struct revision *other = dropped + 1; other < end && rank_of(dropped) != RANK_SETPOINT; other++)
        if (rank_of(other) < rank_of(dropped))
            dropped = other;
    batch->events.now_s = end[-1].time_s;
    batch->events.lost++;
    if (rank_of(dropped) != RANK_SETPOINT)
        event_log(&batch->events, EVENT_CONFIG, POINT_NONE, "",
                  "revision %" PRId64 " is not kept, since %d were waiting for the disk: %s", dropped->id,
                  REVISIONS_QUEUED, dropped->reason);
    revision_free(dropped);
    memmove(dropped, dropped + 1, (size_t)(end - dropped - 1) * sizeof *dropped);
    batch->revision_count--;
}

void batch_add_revision(struct batch *batch, struct revision revision)
{
    if (batch->revision_count == REVISIONS_QUEUED)
        drop_revision(batch);
    batch->revisions[batch->revision_count++] = revision;
}

void batch_move(struct batch *to, struct batch *from)
{
    if (to->count + from->count <= RECORDS_QUEUED) {
        memcpy(to->records + to->count, from->records, from->count * sizeof *from->records);
        to->count += from->count;
        from->count = 0;
    }
    events_move(&to->events, &from->events);
    for (size_t i = 0; i < from->revision_count; i++)
        batch_add_revision(to, from->revisions[i]);
    from->revision_count = 0;
    if (to->decision_count + from->decision_count <= DECISIONS_QUEUED) {
        memcpy(to->decisions + to->decision_count, from->decisions, from->decision_count * sizeof *from->decisions);
        to->decision_count += from->decision_count;
        from->decision_count = 0;
    }
    if (from->cursors.known)
        to->cursors = from->cursors;
    from->cursors.known = false;
    if (from->retained) {
        free(to->retained);
        to->retained = from->retained;
        from->retained = NULL;
    }
}

void batch_empty(struct batch *batch)
{
    for (size_t i = 0; i < batch->revision_count; i++)
        revision_free(&batch->revisions[i]);
    while (batch->decision_count)
        free(batch->decisions[--batch->decision_count].text);
    free(batch->retained);
    batch->retained = NULL;
    batch->cursors.known = false;
    batch->count = batch->revision_count = batch->events.count = batch->events.lost = 0;
}
