#include "base/number.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

/* uselocale affects this thread alone, and the C locale costs no allocation. */
static locale_t enter_c_locale(void)
{
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t previous)
{
    locale_t ours = uselocale(previous);
    if (ours != previous) freelocale(ours);
}

double gff_strtod(const char *text, char **end)
{
    locale_t previous = enter_c_locale();
    double value = strtod(text, end);
    leave_c_locale(previous);
    return value;
}

char *gff_format_number(char text[GFF_NUMBER_SIZE], double value, int digits)
{
    locale_t previous = enter_c_locale();
    /* Any 15 digits survive in a double, and 17 tell all doubles apart. */
    for (int tried = digits > 0 ? digits : 15; tried <= 17; tried++) {
        snprintf(text, GFF_NUMBER_SIZE, "%.*g", tried, value);
        if (digits > 0 || strtod(text, NULL) == value) break;
    }
    leave_c_locale(previous);
    return text;
}
