/* What every long or fallible computation is handed: a place for its error, a thread count and a
 * way to be stopped. Functions return true on success; on failure they leave a message. */
#ifndef GFF_BASE_TASK_H
#define GFF_BASE_TASK_H

#include <stdbool.h>
#include <stddef.h>

enum { GFF_MAX_THREADS = 1024 }; /* more cores than a machine has: it only catches a slip */

typedef struct {
    char text[1024];
} gff_error;

/* Told how far a stage has come (0 to 1, negative if unknown); returns false to stop it.
 * Runs on the thread that started the task, possibly very often. */
typedef bool gff_poll(void *context, const char *stage, double fraction);

/* On a busy machine a short loop waits longer for a thread that has no core than it would take
 * alone. So loops keep account, and run alone for a while after a loss. Starts as zeroes. */
typedef struct {
    double saved;       /* seconds that threads have lately saved */
    double alone_until; /* by gff_seconds */
} gff_thread_account;

typedef struct {
    int threads;                 /* at least 1 */
    gff_thread_account *account; /* needed for more than 1 */
    gff_poll *poll;
    void (*resume)(void *context); /* may be NULL; makes `poll` forget a stop that was dealt with */
    void *poll_context;
    gff_error error;
} gff_task;

void gff_set_error(gff_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* `return gff_fail(error, ...)`. A macro, so that analysers see that it is always false. */
#define gff_fail(...) (gff_set_error(__VA_ARGS__), false)
#define gff_out_of_memory(error) gff_fail(error, "out of memory")

/* Reports progress. False, with the error "interrupted", when the work must stop. */
bool gff_keep_going(gff_task *task, const char *stage, double fraction);

/* One piece of a loop. `worker` is below task->threads, and no two running pieces share it. */
typedef bool gff_loop_body(void *context, size_t index, int worker, gff_error *error);

typedef struct {
    size_t count;
    gff_loop_body *body;
    void *context;
    const char *stage; /* for progress; NULL when the loop is a small part of a stage */
    bool serial;       /* run on the calling thread alone, in order */
} gff_loop;

/* Runs the pieces on the task's threads, polling between them. Of several failures the one with
 * the lowest index is kept, so that errors do not depend on the thread count. */
bool gff_run_loop(gff_task *task, gff_loop loop);

/* A wall clock. */
double gff_seconds(void);

/* How many cores this process may use. */
int gff_available_threads(void);

#endif
