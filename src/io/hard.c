#include "io/hard.h"

#include <stdlib.h>

enum { DOCUMENTATION = 3, OUTGOING = 23 };

/* More than these are a whole parton shower, to which LHCb gives the same status. */
enum { MOST_DOCUMENTED = 50 };

typedef bool convention(const gff_hard_process *process, const gff_record_entry *entry);

static bool is_marked_outgoing(const gff_hard_process *process, const gff_record_entry *entry)
{
    (void)process;
    return abs(entry->status) == OUTGOING;
}

static bool is_last_documented(const gff_hard_process *process, const gff_record_entry *entry)
{
    for (size_t i = 0; i < process->count && entry->end != 0; i++)
        if (process->entries[i].status == DOCUMENTATION && process->entries[i].start == entry->end)
            return false;
    return entry->status == DOCUMENTATION && process->documented <= MOST_DOCUMENTED;
}

static bool leaves_signal_vertex(const gff_hard_process *process, const gff_record_entry *entry)
{
    return process->signal_vertex != 0 && entry->start == process->signal_vertex;
}

void gff_hard_consider(gff_hard_process *process, const gff_record_entry *entry)
{
    bool matters = (entry->status == DOCUMENTATION && ++process->documented <= MOST_DOCUMENTED) ||
                   is_marked_outgoing(process, entry) || leaves_signal_vertex(process, entry);
    if (matters && process->count < sizeof process->entries / sizeof *process->entries)
        process->entries[process->count++] = *entry;
}

void gff_hard_set_end(gff_hard_process *process, int32_t id, int32_t vertex)
{
    for (size_t i = 0; i < process->count; i++)
        if (process->entries[i].id == id) process->entries[i].end = vertex;
}

static bool is_parton(int32_t pdgid)
{
    return pdgid == GFF_PARTON_GLUON || (pdgid != 0 && abs(pdgid) <= 6);
}

size_t gff_hard_partons(const gff_hard_process *process, gff_particle partons[GFF_MAX_HARD_PARTONS])
{
    static convention *const CONVENTIONS[] = {is_marked_outgoing, is_last_documented,
                                              leaves_signal_vertex};
    size_t count = 0;
    for (size_t c = 0; c < sizeof CONVENTIONS / sizeof *CONVENTIONS && count == 0; c++) {
        for (size_t i = 0; i < process->count && count < GFF_MAX_HARD_PARTONS; i++) {
            const gff_record_entry *entry = &process->entries[i];
            if (is_parton(entry->particle.pdgid) && CONVENTIONS[c](process, entry))
                partons[count++] = entry->particle;
        }
    }
    return count;
}
