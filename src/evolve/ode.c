#include "evolve/ode.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <math.h>

enum { MAX_STEPS = 100000 };

typedef struct {
    gff_ode *ode;
    gff_task *task;
    gsl_odeiv2_step *stepper;
    gsl_odeiv2_control *control;
    gsl_odeiv2_evolve *evolver;
    bool derivative_failed;
} driver;

static bool all_finite(const double *y, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (!isfinite(y[i])) return false;
    return true;
}

/* A trial step that is far too long can overflow. GSL_FAILURE makes GSL halve it and try again. */
static int call_derivative(double time, const double *y, double *slope, void *context)
{
    driver *self = context;
    self->derivative_failed =
        !self->ode->derivative(self->ode->context, time, y, slope, self->task);
    if (self->derivative_failed) return GSL_EBADFUNC;
    return all_finite(slope, self->ode->size) ? GSL_SUCCESS : GSL_FAILURE;
}

static bool take_steps(driver *self, double from, double to, double *y)
{
    gff_ode *ode = self->ode;
    gsl_odeiv2_system system = {call_derivative, NULL, ode->size, self};
    double time = from;
    for (int taken = 0; time != to; taken++) {
        if (ode->step == 0) ode->step = fabs(to - from) / 4;
        if (ode->max_step > 0) ode->step = fmin(ode->step, ode->max_step);
        double step = copysign(ode->step, to - from);
        int status = gsl_odeiv2_evolve_apply(self->evolver, self->control, self->stepper, &system,
                                             &time, to, &step, y);
        if (self->derivative_failed) return false;
        if (status != GSL_SUCCESS || taken == MAX_STEPS || !all_finite(y, ode->size))
            return gff_fail(&self->task->error, "the solution runs away, and cannot be followed");
        ode->step = fabs(step);
        if (!gff_keep_going(self->task, "evolving", (time - from) / (to - from))) return false;
    }
    return true;
}

bool gff_ode_advance(gff_ode *ode, gff_task *task, double from, double to, double *y)
{
    driver self = {ode,
                   task,
                   gsl_odeiv2_step_alloc(gsl_odeiv2_step_rkck, ode->size),
                   gsl_odeiv2_control_standard_new(ode->absolute, ode->relative, 1, 1),
                   gsl_odeiv2_evolve_alloc(ode->size),
                   false};
    bool done = self.stepper && self.control && self.evolver ? take_steps(&self, from, to, y)
                                                             : gff_out_of_memory(&task->error);
    gsl_odeiv2_evolve_free(self.evolver);
    gsl_odeiv2_control_free(self.control);
    gsl_odeiv2_step_free(self.stepper);
    return done;
}
