/* lua-to-c NAME FILE: prints the bytecode of the module NAME as a C string. Bytecode loads several
 * times faster than source, so a module can require all that it needs at its top. */
#include <lauxlib.h>
#include <stdio.h>

static int print_bytes(lua_State *L, const void *bytes, size_t count, void *context)
{
    (void)L, (void)context;
    putchar('"');
    for (size_t i = 0; i < count; i++)
        printf("\\%o", ((const unsigned char *)bytes)[i]);
    return puts("\"") < 0;
}

/* Under the name by which gff's errors tell its own code from the user's. */
static int compile(lua_State *L, const char *name, FILE *file)
{
    const char *chunk_name = lua_pushfstring(L, "=[%s]", name);
    luaL_Buffer source;
    luaL_buffinit(L, &source);
    for (int c; (c = getc(file)) != EOF;)
        luaL_addchar(&source, (char)c);
    luaL_pushresult(&source);
    return luaL_loadbuffer(L, lua_tostring(L, -1), lua_rawlen(L, -1), chunk_name);
}

int main(int count, char **words)
{
    if (count != 3) return count != 1; /* no arguments: only shows that it runs here */
    FILE *file = fopen(words[2], "rb");
    if (!file) return perror(words[2]), 1;
    lua_State *L = luaL_newstate();
    int failed = compile(L, words[1], file) != LUA_OK;
    if (failed) fprintf(stderr, "%s\n", lua_tostring(L, -1));
    failed = failed || lua_dump(L, print_bytes, NULL, 0);
    lua_close(L);
    return fclose(file) || failed;
}
