/* What the bindings share. Lua code checks the user's arguments; a binding checks only enough to
 * be safe. It holds its memory in userdata, so that an error cannot leak it. */
#ifndef GFF_BIND_BIND_H
#define GFF_BIND_BIND_H

#include "base/task.h"
#include "expr/recursion.h"
#include "gff.h"

#include <lauxlib.h>
#include <lua.h>

/* The threads and poll function that tasks of this Lua state start with. The host sets them. */
gff_task *gff_task_defaults(lua_State *L);

/* Raises the message as a Lua error, with no position in front. */
int gff_raise(lua_State *L, const gff_error *error);

/* Pushes a zeroed userdata. Its finaliser, which also serves `<close>`, is set before it can own
 * anything, and must cope with zeroes and with running twice. `methods` may be NULL. */
void *gff_push_object(lua_State *L, const char *type, size_t size, lua_CFunction finalise,
                      const luaL_Reg *methods);

/* Pushes zeroed memory for `count` items, which lives while it is on the stack. */
void *gff_push_scratch(lua_State *L, size_t count, size_t size);

/* Copies the Lua array at `index` into scratch memory, which it pushes. */
double *gff_check_numbers(lua_State *L, int index, size_t *count);

/* The same for the field `name` of the table at `index`. Pushes nil and gives NULL without it. */
double *gff_field_numbers(lua_State *L, int index, const char *name, size_t *count);

double gff_field_number(lua_State *L, int index, const char *name);

void gff_push_numbers(lua_State *L, const double *numbers, size_t count);

/* The recursion at `index`, valid for this call while it stays on the stack. */
gff_recursion gff_check_recursion(lua_State *L, int index);

#endif
