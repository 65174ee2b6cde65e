#include "evolve/ode.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_STEPS = 100000 }; /* far more than any solution that does not run away has needed */
static const double ROUNDING = 1e-9; /* a step that is this near the end goes all the way */

typedef struct {
    gff_ode *ode;
    gff_task *task;
    gsl_odeiv2_step *stepper;
    gsl_odeiv2_control *control;
    double *before, *slope, *errors; /* of a step */
    bool derivative_failed;
} driver;

static bool all_below(const double *y, size_t size, double bound)
{
    for (size_t i = 0; i < size; i++)
        if (!(fabs(y[i]) < bound)) return false;
    return true;
}

/* A trial step that is far too long can overflow. It is then halved, and tried again. */
static int call_derivative(double time, const double *y, double *slope, void *context)
{
    driver *self = context;
    self->derivative_failed =
        !self->ode->derivative(self->ode->context, time, y, slope, self->task);
    if (self->derivative_failed) return GSL_EBADFUNC;
    return all_below(slope, self->ode->size, INFINITY) ? GSL_SUCCESS : GSL_FAILURE;
}

/* Shortens the step until it stands, and leaves the size to try next in `step`. GSL's own driver
 * would also take the slope at the step's end, which is wasted where a leg needs only one step. */
static bool take_step(driver *self, double *time, double to, double *step, double *y)
{
    gsl_odeiv2_system system = {call_derivative, NULL, self->ode->size, self};
    size_t bytes = system.dimension * sizeof *y;
    memcpy(self->before, y, bytes);
    if (call_derivative(*time, y, self->slope, self) != GSL_SUCCESS) return false;
    while (!self->derivative_failed && *time + *step != *time) {
        bool is_last = fabs(*step) >= (1 - ROUNDING) * fabs(to - *time);
        double tried = is_last ? to - *time : *step, next = tried;
        if (gsl_odeiv2_step_apply(self->stepper, *time, tried, y, self->errors, self->slope, NULL,
                                  &system) != GSL_SUCCESS) {
            next /= 2;
        } else if (gsl_odeiv2_control_hadjust(self->control, self->stepper, y, self->errors,
                                              self->slope, &next) != GSL_ODEIV_HADJ_DEC) {
            *time = is_last ? to : *time + tried;
            if (!is_last) *step = next;
            return true;
        }
        *step = next;
        memcpy(y, self->before, bytes);
    }
    return false;
}

static bool take_steps(driver *self, double from, double to, double *y)
{
    gff_ode *ode = self->ode;
    double time = from, bound = ode->bound > 0 ? ode->bound : INFINITY;
    for (int taken = 0; time != to; taken++) {
        if (ode->step == 0) ode->step = fabs(to - from) / 4;
        if (ode->max_step > 0) ode->step = fmin(ode->step, ode->max_step);
        double step = copysign(ode->step, to - from);
        bool stepped = take_step(self, &time, to, &step, y);
        if (self->derivative_failed) return false;
        if (!stepped || taken == MAX_STEPS || !all_below(y, ode->size, bound))
            return gff_fail(&self->task->error,
                            to < from
                                ? "the solution runs away: this set cannot be evolved down so far"
                                : "the solution runs away, and cannot be followed");
        ode->step = fabs(step);
        if (!gff_keep_going(self->task, "evolving", (time - from) / (to - from))) return false;
    }
    return true;
}

bool gff_ode_advance(gff_ode *ode, gff_task *task, double from, double to, double *y)
{
    double *memory = malloc(3 * ode->size * sizeof *memory);
    if (!memory) return gff_out_of_memory(&task->error);
    driver self = {ode,
                   task,
                   gsl_odeiv2_step_alloc(gsl_odeiv2_step_rkck, ode->size),
                   gsl_odeiv2_control_standard_new(ode->absolute, ode->relative, 1, 1),
                   memory,
                   memory + ode->size,
                   memory + 2 * ode->size,
                   false};
    bool done = self.stepper && self.control ? take_steps(&self, from, to, y)
                                             : gff_out_of_memory(&task->error);
    gsl_odeiv2_control_free(self.control);
    gsl_odeiv2_step_free(self.stepper);
    free(memory);
    return done;
}
