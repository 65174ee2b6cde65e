#include "evolve/table/level.h"

bool gff_level_prepare(gff_level *level, const gff_table_job *job, const gff_grid *grid,
                       gff_fineness fineness, const gff_level *leading)
{
    *level = (gff_level){.leading = leading};
    return gff_run_prepare(&level->run, job, grid, fineness, leading != NULL) &&
           (!leading || gff_run_prepare(&level->twin, job, grid, fineness, false));
}

bool gff_level_apply(gff_level *level, const gff_start *start)
{
    return gff_run_apply(&level->run, start) &&
           (!level->leading || gff_run_apply(&level->twin, start)) &&
           (!level->detail || gff_detail_apply(level->detail, &level->run));
}

static const gff_table_run *finest_run(const gff_level *level)
{
    return level->detail ? &level->detail->fine : &level->run;
}

gff_answer gff_level_plain_answer(const gff_level *level)
{
    if (!level->leading) return (gff_answer){1, {&level->run}, {1}};
    return (gff_answer){3, {&level->run, &level->twin, finest_run(level->leading)}, {1, -1, 1}};
}

gff_answer gff_level_answer(const gff_level *level)
{
    gff_answer answer = gff_level_plain_answer(level);
    answer.runs[0] = finest_run(level);
    return answer;
}

void gff_level_free(gff_level *level)
{
    gff_run_free(&level->run), gff_run_free(&level->twin), gff_detail_free(level->detail);
    *level = (gff_level){0};
}
