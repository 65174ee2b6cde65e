/* Ctrl-C. It stops Lua code through a hook, and C code through the poll function of its task. */
#ifndef GFF_HOST_INTERRUPT_H
#define GFF_HOST_INTERRUPT_H

#include <lua.h>
#include <stdbool.h>

/* From now on Ctrl-C is noted, and stops the code of `L` unless that is NULL. Forgets earlier
 * ones. If the code runs on for seconds and through three presses, the program ends. */
void host_catch_interrupts(lua_State *L);

/* Whether Ctrl-C was pressed. On true the caller must stop the work, since the hook will not. */
bool host_answer_interrupt(void);

/* Ends the program as Ctrl-C does by default, so that a shell loop around it stops too. */
void host_die_of_interrupt(void);

/* For work that has answered Ctrl-C with a result, so that the script goes on. */
void host_forget_interrupt(void);

#endif
