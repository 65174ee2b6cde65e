#include "base/task.h"

#include "base/floats.h"

#include <math.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>
#ifdef _OPENMP
#include <omp.h>
#endif

void gff_set_error(gff_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

bool gff_keep_going(gff_task *task, const char *stage, double fraction)
{
    if (!task->poll || task->poll(task->poll_context, stage, fraction)) return true;
    return gff_fail(&task->error, "interrupted");
}

static double seconds_by(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double gff_seconds(void)
{
    return seconds_by(CLOCK_MONOTONIC);
}

static bool poll_loop(gff_task *task, const gff_loop *loop, size_t index)
{
    return gff_keep_going(task, loop->stage,
                          loop->stage ? (double)index / (double)loop->count : -1);
}

static bool run_in_order(gff_task *task, const gff_loop *loop)
{
    for (size_t i = 0; i < loop->count; i++)
        if (!poll_loop(task, loop, i) || !loop->body(loop->context, i, 0, &task->error))
            return false;
    return true;
}

#ifdef _OPENMP

static const double MOST_SAVED = 0.02, TOLERATED_LOSS = 0.002; /* seconds */
static const double ALONE_PER_LOSS = 20, LONGEST_ALONE = 1;

static void settle(gff_thread_account *account, double saved)
{
    account->saved = fmin(account->saved + saved, MOST_SAVED);
    if (account->saved > -TOLERATED_LOSS) return;
    account->alone_until = gff_seconds() + fmin(-ALONE_PER_LOSS * account->saved, LONGEST_ALONE);
    account->saved = 0;
}

/* Pieces are handed out in order, so every index below a failed one has been started. */
static bool run_on_threads(gff_task *task, const gff_loop *loop)
{
    atomic_size_t next = 0;
    atomic_bool stopped = false;
    size_t first_failure = loop->count;
    gff_error first_error;
    fenv_t callers_modes;
    fegetenv(&callers_modes);
    double start = gff_seconds(), work = 0;
#pragma omp parallel num_threads(task->threads) reduction(+ : work)
    {
        int worker = omp_get_thread_num();
        fenv_t own_modes = gff_swap_float_modes(&callers_modes);
        gff_error error;
        double own_start = seconds_by(CLOCK_THREAD_CPUTIME_ID);
        for (size_t i; !stopped && (i = next++) < loop->count;) {
            if (!loop->body(loop->context, i, worker, &error)) {
                stopped = true;
#pragma omp critical(gff_loop_failure)
                if (i < first_failure) first_failure = i, first_error = error;
            } else if (worker == 0 && !poll_loop(task, loop, i)) {
                stopped = true;
            }
        }
        work += seconds_by(CLOCK_THREAD_CPUTIME_ID) - own_start;
        fesetenv(&own_modes);
    }
    settle(task->account, work - (gff_seconds() - start));
    if (first_failure < loop->count) task->error = first_error;
    return !stopped;
}

/* A forked child lacks its parent's threads, and OpenMP would wait for them for ever. */
static bool may_use_threads(void)
{
    static _Atomic pid_t owner;
    pid_t self = getpid(), found = 0;
    return atomic_compare_exchange_strong(&owner, &found, self) || found == self;
}

bool gff_run_loop(gff_task *task, gff_loop loop)
{
    bool alone = loop.serial || task->threads == 1 || loop.count < 2 || !may_use_threads() ||
                 gff_seconds() < task->account->alone_until;
    return alone ? run_in_order(task, &loop) : run_on_threads(task, &loop);
}

int gff_available_threads(void)
{
    int count = omp_get_max_threads();
    return count < GFF_MAX_THREADS ? count : GFF_MAX_THREADS;
}

#else

bool gff_run_loop(gff_task *task, gff_loop loop)
{
    return run_in_order(task, &loop);
}

int gff_available_threads(void)
{
    return 1;
}

#endif
