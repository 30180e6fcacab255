#include "db/disk.h"

#include <stdlib.h>
#include <string.h>

void batch_add_revision(struct batch *batch, struct revision revision)
{
    if (batch->revision_count == REVISIONS_QUEUED) {
        revision_free(&batch->revisions[0]);
        memmove(batch->revisions, batch->revisions + 1, --batch->revision_count * sizeof *batch->revisions);
    }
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
    free(batch->retained);
    batch->retained = NULL;
    batch->cursors.known = false;
    batch->count = batch->revision_count = batch->events.count = batch->events.lost = 0;
}
