/* gff.core.sample: loops over the weights and values of single jets, which are packed. */
#include "bind/binned.h"
#include "bind/columns.h"
#include "bind/packed.h"

static gff_packed check_alike(lua_State *L, int index, gff_packed first)
{
    gff_packed packed = gff_check_packed(L, index);
    luaL_argcheck(L, packed.count == first.count, index, "lengths differ");
    return packed;
}

static double sum_of(gff_packed numbers)
{
    double sum = 0;
    for (size_t i = 0; i < numbers.count; i++)
        sum += gff_packed_at(numbers, i);
    return sum;
}

/* worth(weights) -> the number of equal weights that would be as precise; 0 unless their sum is
 * positive by more than its rounding */
static int worth(lua_State *L)
{
    gff_packed weights = gff_check_packed(L, 1);
    double total = sum_of(weights), squares = 0;
    for (size_t i = 0; i < weights.count; i++)
        squares += pow(gff_packed_at(weights, i) / total, 2);
    bool positive = total > 0 && GFF_EDGE_ROUNDING * sqrt((double)weights.count * squares) < 1;
    lua_pushnumber(L, positive ? 1 / squares : 0);
    return 1;
}

/* normalised(weights) -> weights that sum to 1 */
static int normalised(lua_State *L)
{
    gff_packed weights = gff_check_packed(L, 1);
    double total = sum_of(weights), *shares = gff_push_scratch(L, weights.count, sizeof *shares);
    for (size_t i = 0; i < weights.count; i++)
        shares[i] = gff_packed_at(weights, i) / total;
    gff_push_packed(L, shares, weights.count);
    return 1;
}

/* select(labels, numbers, label) -> the numbers of the jets that have this label */
static int select_label(lua_State *L)
{
    gff_packed labels = gff_check_packed(L, 1), numbers = check_alike(L, 2, labels);
    double label = luaL_checknumber(L, 3), *kept = gff_push_scratch(L, labels.count, sizeof *kept);
    size_t count = 0;
    for (size_t i = 0; i < labels.count; i++)
        if (gff_packed_at(labels, i) == label) kept[count++] = gff_packed_at(numbers, i);
    gff_push_packed(L, kept, count);
    return 1;
}

static double mean_of(gff_packed weights, double total, gff_packed values)
{
    double sum = 0;
    for (size_t i = 0; i < weights.count; i++)
        sum += gff_packed_at(weights, i) * gff_packed_at(values, i);
    return sum / total;
}

/* covariance(weights, xs, ys) -> it, and the mean of the xs */
static int covariance(lua_State *L)
{
    gff_packed weights = gff_check_packed(L, 1);
    gff_packed xs = check_alike(L, 2, weights), ys = check_alike(L, 3, weights);
    double total = sum_of(weights), sum = 0;
    double x = mean_of(weights, total, xs), y = mean_of(weights, total, ys);
    for (size_t i = 0; i < weights.count; i++)
        sum += gff_packed_at(weights, i) * (gff_packed_at(xs, i) - x) * (gff_packed_at(ys, i) - y);
    lua_pushnumber(L, sum / total);
    lua_pushnumber(L, x);
    return 2;
}

/* cells(weights, xs, ys, x_edges, y_edges) -> probabilities by bin of x, then of y */
static int cells(lua_State *L)
{
    lua_settop(L, 5);
    gff_packed weights = gff_check_packed(L, 1);
    gff_packed xs = check_alike(L, 2, weights), ys = check_alike(L, 3, weights);
    gff_edges x_edges = gff_check_edges(L, 4), y_edges = gff_check_edges(L, 5);
    size_t rows = x_edges.count - 1, columns = y_edges.count - 1;
    double total = sum_of(weights), *sums = gff_push_scratch(L, rows, columns * sizeof *sums);
    for (size_t i = 0; i < weights.count; i++) {
        size_t row = gff_slot_of(x_edges, gff_packed_at(xs, i)) - 1; /* the underflow wraps round */
        size_t column = gff_slot_of(y_edges, gff_packed_at(ys, i)) - 1;
        if (row < rows && column < columns)
            sums[row * columns + column] += gff_packed_at(weights, i) / total;
    }
    gff_push_columns(L, sums, rows, columns);
    return 1;
}

int gff_open_sample(lua_State *L)
{
    static const luaL_Reg functions[] = {{"worth", worth},         {"normalised", normalised},
                                         {"select", select_label}, {"covariance", covariance},
                                         {"cells", cells},         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
