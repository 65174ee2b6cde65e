#include "host/progress.h"

#include "base/task.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* All by taste. The widths are in characters. */
enum { BAR_WIDTH = 30, BLOCK_WIDTH = 4 };
static const double QUIET_SECONDS = 1, SECONDS_PER_FRAME = 0.1;
static const char ERASE_LINE[] = "\033[K";

static struct {
    bool wanted, drawn;
    double start, next_frame, fraction;
    char stage[64];
} bar;

static int terminal_width(void)
{
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : 80;
}

void host_start_progress(void)
{
    const char *terminal = getenv("TERM");
    bar.wanted = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    bar.start = gff_seconds();
    bar.next_frame = bar.start + QUIET_SECONDS;
    bar.fraction = -1;
    snprintf(bar.stage, sizeof bar.stage, "working");
}

/* Where the fraction is unknown, a block moves along. */
static void fill_cells(char cells[BAR_WIDTH + 1], double seconds)
{
    bool known = bar.fraction >= 0;
    int first = known ? 0 : (int)(seconds / SECONDS_PER_FRAME) % BAR_WIDTH;
    int end = known ? (int)(bar.fraction * BAR_WIDTH) : first + BLOCK_WIDTH;
    for (int i = 0; i < BAR_WIDTH; i++)
        cells[i] = i >= first && i < end ? '#' : '.';
    cells[BAR_WIDTH] = '\0';
}

static void draw(double seconds)
{
    char cells[BAR_WIDTH + 1], percent[16] = "", line[160];
    fill_cells(cells, seconds);
    if (bar.fraction >= 0) snprintf(percent, sizeof percent, " %3d%%", (int)(100 * bar.fraction));
    snprintf(line, sizeof line, "%s [%s]%s %d s", bar.stage, cells, percent, (int)seconds);
    fprintf(stderr, "\r%.*s%s\r", terminal_width() - 1, line, ERASE_LINE);
    bar.drawn = true;
    /* Nothing tells us when a stage ends. This waits in the buffer, ahead of the next output. */
    if (isatty(STDOUT_FILENO)) fputs(ERASE_LINE, stdout);
}

void host_show_progress(const char *stage, double fraction)
{
    if (!bar.wanted) return;
    if (stage) {
        if (strcmp(stage, bar.stage) != 0) snprintf(bar.stage, sizeof bar.stage, "%s", stage);
        bar.fraction = fraction > 1 ? 1 : fraction;
    }
    double time = gff_seconds();
    if (time < bar.next_frame) return;
    bar.next_frame = time + SECONDS_PER_FRAME;
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    if (foreground < 0 || foreground == getpgrp()) draw(time - bar.start);
}

void host_erase_progress(void)
{
    if (bar.drawn) fputs(ERASE_LINE, stderr);
    bar.drawn = false;
}
