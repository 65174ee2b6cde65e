/* gff.core.recursion: a compiled graph or a Lua function, as C code evaluates it. */
#include "bind/fields.h"
#include "expr/breakpoints.h"

#include <math.h>

static const char TYPE[] = "gff.recursion";

/* The user value is the instruction array, or the Lua function. */
typedef struct {
    gff_recursion xhat;
    lua_State *L; /* the caller's thread, and where this object is on its stack */
    int index;
} bound_recursion;

typedef struct {
    gff_points points;
    double *values;
    size_t done;
    const char *wrong_type;
} batch;

static int call_for_each_point(lua_State *L)
{
    batch *work = lua_touserdata(L, 1);
    const gff_points *points = &work->points;
    for (; work->done < points->count; work->done++) {
        lua_pushvalue(L, 2);
        lua_pushnumber(L, points->z[points->one_z ? 0 : work->done]);
        lua_pushnumber(L, points->x1[work->done]);
        lua_pushnumber(L, points->x2[work->done]);
        lua_call(L, 3, 1);
        if (lua_type(L, -1) != LUA_TNUMBER) {
            work->wrong_type = luaL_typename(L, -1);
            break;
        }
        work->values[work->done] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    return 0;
}

/* The one way from C into a user's xhat. It never raises, since C frames hold memory. */
static bool call_function(void *context, gff_points points, double *values, gff_error *error)
{
    bound_recursion *bound = context;
    lua_State *L = bound->L;
    batch work = {points, values, 0, NULL};
    if (!lua_checkstack(L, 3)) return gff_out_of_memory(error);
    lua_pushcfunction(L, call_for_each_point);
    lua_pushlightuserdata(L, &work);
    lua_getiuservalue(L, bound->index, 1);
    if (lua_pcall(L, 2, 0, 0) != LUA_OK) {
        const char *message = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
        gff_recursion_failed(error, points, work.done, "raised an error", message);
        lua_pop(L, 1);
        return false;
    }
    if (!work.wrong_type) return true;
    char problem[64];
    snprintf(problem, sizeof problem, "returned a %s value, not a number,", work.wrong_type);
    return gff_recursion_failed(error, points, work.done, problem, NULL);
}

gff_recursion gff_check_recursion(lua_State *L, int index)
{
    bound_recursion *bound = luaL_checkudata(L, index, TYPE);
    bound->L = L;
    bound->index = lua_absindex(L, index);
    return bound->xhat;
}

static gff_points check_points(lua_State *L)
{
    gff_points points = {0};
    size_t count1, count2;
    points.z = gff_check_numbers(L, 2, &points.count);
    points.x1 = gff_check_numbers(L, 3, &count1);
    points.x2 = gff_check_numbers(L, 4, &count2);
    luaL_argcheck(L, count1 == points.count && count2 == points.count, 3, "lengths differ");
    return points;
}

/* recursion:evaluate(zs, x1s, x2s) -> values; an error names the first bad point */
static int evaluate(lua_State *L)
{
    gff_recursion xhat = gff_check_recursion(L, 1);
    gff_points points = check_points(L);
    double *values = gff_push_scratch(L, points.count, sizeof *values);
    gff_error error;
    if (!gff_recursion_evaluate(&xhat, points, values, &error)) return gff_raise(L, &error);
    gff_push_numbers(L, values, points.count);
    return 1;
}

/* recursion:probe(zs, x1s, x2s) -> values, with infinities kept, and NaN where xhat fails */
static int probe(lua_State *L)
{
    gff_recursion xhat = gff_check_recursion(L, 1);
    gff_points points = check_points(L);
    double *values = gff_push_scratch(L, points.count, sizeof *values);
    gff_task task = *gff_task_defaults(L);
    if (!xhat.callback) gff_program_run(&xhat.program, points, values);
    for (size_t i = 0; xhat.callback && i < points.count; i++) {
        gff_points one = {1, points.z + i, points.x1 + i, points.x2 + i, false};
        if (xhat.callback(xhat.context, one, values + i, &task.error)) continue;
        if (!gff_keep_going(&task, NULL, -1)) return gff_raise(L, &task.error);
        values[i] = NAN;
    }
    gff_push_numbers(L, values, points.count);
    return 1;
}

/* recursion:breakpoints(most) -> zs, whether they are all, whether z = 1/2 is one too */
static int breakpoints(lua_State *L)
{
    gff_recursion xhat = gff_check_recursion(L, 1);
    lua_Integer most = luaL_checkinteger(L, 2);
    luaL_argcheck(L, most >= 1, 2, "must be positive");
    gff_breakpoints found = {.z = gff_push_scratch(L, (size_t)most, sizeof *found.z)};
    gff_error error;
    if (!gff_find_breakpoints(&xhat, (size_t)most, &found, &error)) return gff_raise(L, &error);
    gff_push_numbers(L, found.z, found.count);
    lua_pushboolean(L, found.complete);
    lua_pushboolean(L, found.at_half);
    return 3;
}

static bound_recursion *push_recursion(lua_State *L)
{
    static const luaL_Reg methods[] = {
        {"evaluate", evaluate}, {"probe", probe}, {"breakpoints", breakpoints}, {NULL, NULL}};
    return gff_push_object(L, TYPE, sizeof(bound_recursion), NULL, methods);
}

/* Appends the {operation, operand..., value = constant} on top of the stack. */
static void append_instruction(lua_State *L, gff_program *program)
{
    size_t operands[3];
    luaL_checktype(L, -1, LUA_TTABLE);
    for (int i = 0; i < 3; i++) {
        lua_rawgeti(L, -1, i + 2);
        operands[i] = (size_t)lua_tointeger(L, -1) - 1;
        lua_pop(L, 1);
    }
    lua_getfield(L, -1, "value");
    lua_rawgeti(L, -2, 1);
    gff_error error;
    if (!gff_program_append(program, luaL_checkstring(L, -1), operands, lua_tonumber(L, -2),
                            &error))
        gff_raise(L, &error);
    lua_pop(L, 2);
}

/* from_program(instructions, affine) */
static int from_program(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TTABLE);
    size_t count = lua_rawlen(L, 1);
    luaL_argcheck(L, count >= 1 && count <= GFF_MAX_INSTRUCTIONS, 1, "too many operations");
    bool affine = lua_toboolean(L, 2);
    gff_recursion *xhat = &push_recursion(L)->xhat;
    xhat->affine = affine;
    xhat->program.instructions = gff_push_scratch(L, count, sizeof(gff_instruction));
    lua_setiuservalue(L, -2, 1);
    for (size_t i = 1; i <= count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i);
        append_instruction(L, &xhat->program);
        lua_pop(L, 1);
    }
    return 1;
}

/* from_function(xhat) */
static int from_function(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TFUNCTION);
    bound_recursion *bound = push_recursion(L);
    bound->xhat.callback = call_function;
    bound->xhat.context = bound;
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

int gff_open_recursion(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"from_program", from_program}, {"from_function", from_function}, {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_integer(L, "max_instructions", GFF_MAX_INSTRUCTIONS);
    return 1;
}
