/* Line editing, history and completion, through readline. */
#ifndef GFF_HOST_EDITOR_H
#define GFF_HOST_EDITOR_H

#include <lauxlib.h>

extern const luaL_Reg host_editor_functions[];

#endif
