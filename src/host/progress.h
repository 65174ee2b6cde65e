/* The progress bar: on standard error, only on a terminal, and only after a second of work. */
#ifndef GFF_HOST_PROGRESS_H
#define GFF_HOST_PROGRESS_H

void host_start_progress(void);

/* `stage` may be NULL, and `fraction` negative, where they are unknown. */
void host_show_progress(const char *stage, double fraction);

void host_erase_progress(void);

#endif
