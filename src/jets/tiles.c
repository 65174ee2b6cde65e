/* The cylinder of rapidity and azimuth is cut into tiles at least R wide, so a node's neighbour is
 * in its own tile or one of the eight around it. Of those, a search visits only the ones that are
 * nearer than the best neighbour so far, or whose own nodes might prefer the new one. Each tile
 * knows its least distance, and a tournament tree over the tiles gives the least of all. */
#include "jets/tiles.h"

#include <stdlib.h>

/* Both by trial on pp events: below the first, one pass over all nodes is as quick; and with fewer
 * nodes to a tile, its upkeep costs more than the pass saves. */
enum { TILES_FROM = 96, NODES_TO_A_TILE = 16 };

enum { LEAST_COLUMNS = 3 }; /* so that left and right are different tiles */

/* Few particles lie beyond this rapidity, and they share the first and last rows. */
#define MOST_RAPIDITY 6.0

/* Keys drop up to 26 bits of a separation, and the edges of tiles are rounded. */
#define KEY_SLACK 1e-7
#define EDGE_SLACK 1e-12

typedef struct {
    gff_nodes nodes;
    size_t capacity;
    double farthest; /* no less than any separation that its nodes hold; infinite if out of date */
    double *own_memory; /* once it has outgrown its share of the grid's */
} tile;

/* Tile (row, column) is number row * columns + column. The first and last rows stay empty. */
typedef struct {
    const gff_merging *state;
    size_t rows, columns, leaves;
    double low, height, width; /* the rapidity at which row 1 starts, and a tile's size */
    tile *tiles;
    gff_key *tree;     /* entry i is the lesser of 2i and 2i + 1; tile t is entry leaves + t */
    uint32_t *tile_of; /* by node */
    gff_direction *directions; /* of the particles */
    double *memory;
} grid;

bool gff_uses_tiles(const gff_clustering *how, size_t count)
{
    return how->metric == GFF_METRIC_PP && count >= TILES_FROM &&
           sqrt(how->reach) * LEAST_COLUMNS < 2 * M_PI;
}

GFF_INLINE size_t clamped(double index, size_t count)
{
    return (size_t)(int64_t)gff_lesser(gff_greater(index, 0), (double)count - 1);
}

GFF_INLINE size_t row_of(const grid *self, gff_direction at)
{
    return 1 + clamped((at.x - self->low) / self->height, self->rows - 2);
}

GFF_INLINE size_t column_of(const grid *self, gff_direction at)
{
    return clamped((at.y + M_PI) / self->width, self->columns);
}

GFF_INLINE void set_least(const grid *self, size_t index, gff_key least)
{
    for (size_t entry = self->leaves + index; entry > 0; entry /= 2) {
        self->tree[entry] = least;
        least = gff_lesser(self->tree[entry ^ 1], least);
    }
}

GFF_INLINE void adopt(const grid *self, size_t index, gff_pass pass)
{
    self->tiles[index].farthest = pass.farthest;
    set_least(self, index, pass.least);
}

GFF_INLINE double squared_gap(double gap)
{
    gap = gff_greater(gap - EDGE_SLACK, 0);
    return gap * gap * (1 - KEY_SLACK);
}

/* Lists the tiles around `at` that may hold a node within `nearest`; or, if `offering`, one whose
 * neighbour is farther than `at`. */
GFF_INLINE size_t tiles_around(const grid *self, gff_direction at, gff_key nearest, bool offering,
                               size_t found[9])
{
    size_t row = row_of(self, at), column = column_of(self, at), count = 0;
    double down = at.x - (self->low + (double)(row - 1) * self->height);
    double left = at.y + M_PI - (double)column * self->width;
    double row_gaps[] = {squared_gap(down), 0, squared_gap(self->height - down)};
    double column_gaps[] = {squared_gap(left), 0, squared_gap(self->width - left)};
    size_t columns[] = {(column ? column : self->columns) - 1, column,
                        column + 1 < self->columns ? column + 1 : 0};
    for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j < 3; j++) {
            if (i == 1 && j == 1) continue;
            const tile *other =
                &self->tiles[found[count] = (row + i - 1) * self->columns + columns[j]];
            double reach = offering ? gff_greater(other->farthest, nearest) : nearest;
            count += (other->nodes.count > 0) & (row_gaps[i] + column_gaps[j] <= reach);
        }
    return count;
}

/* Finds a hidden node's neighbour, and shows it. A new node is offered to the others too. */
GFF_INLINE void search(const grid *self, size_t node, gff_direction at, bool is_new)
{
    const gff_merging *state = self->state;
    size_t home = self->tile_of[node], slot = state->slot_of[node], around[9];
    gff_nodes *nodes = &self->tiles[home].nodes;
    gff_pass own = gff_offer(state, nodes, node, at, GFF_METRIC_PP, false);
    for (size_t i = 0, count = tiles_around(self, at, own.nearest, is_new, around); i < count;
         i++) {
        gff_pass pass =
            gff_offer(state, &self->tiles[around[i]].nodes, node, at, GFF_METRIC_PP, false);
        own.nearest = gff_lesser(pass.nearest, own.nearest);
        adopt(self, around[i], pass);
    }
    gff_show(nodes, slot, at, own.nearest);
    own.least = gff_lesser(gff_distance(nodes, slot, state->mask), own.least);
    own.farthest = gff_greater(own.nearest, own.farthest);
    adopt(self, home, own);
}

static void place_tile(tile *self, double *memory, size_t capacity)
{
    gff_nodes old = self->nodes, *nodes = &self->nodes;
    *nodes = gff_nodes_in(memory, capacity);
    nodes->count = old.count;
    for (size_t i = 0; old.count > 0 && i < GFF_NODE_ARRAYS; i++)
        memcpy(memory + i * capacity, old.x + i * self->capacity, old.count * sizeof *memory);
    for (size_t slot = old.count; slot < capacity; slot++)
        gff_empty_slot(nodes, slot);
    self->capacity = capacity;
}

static bool enlarge(tile *self)
{
    size_t capacity = 2 * self->capacity + GFF_LANES;
    double *memory = malloc(GFF_NODE_ARRAYS * capacity * sizeof *memory);
    if (!memory) return false;
    place_tile(self, memory, capacity);
    free(self->own_memory);
    self->own_memory = memory;
    return true;
}

GFF_INLINE size_t tile_at(const grid *self, gff_direction at)
{
    return row_of(self, at) * self->columns + column_of(self, at);
}

/* The node is left hidden. False if memory runs out. */
GFF_INLINE bool insert(const grid *self, size_t node, gff_direction at)
{
    tile *home = &self->tiles[self->tile_of[node] = (uint32_t)tile_at(self, at)];
    if (home->nodes.count == home->capacity && !enlarge(home)) return false;
    gff_assign_slot(self->state, &home->nodes, home->nodes.count++, node, GFF_METRIC_PP);
    return true;
}

GFF_INLINE void take_out(const grid *self, size_t node)
{
    tile *home = &self->tiles[self->tile_of[node]];
    gff_remove_node(self->state, &home->nodes, node);
    home->farthest = INFINITY;
}

GFF_INLINE void bring_up_to_date(const grid *self, size_t index)
{
    if (self->tiles[index].farthest == INFINITY)
        adopt(self, index, gff_survey(self->state, &self->tiles[index].nodes, false));
}

GFF_INLINE bool take_step(const grid *self)
{
    const gff_merging *state = self->state;
    uint32_t node = gff_key_node(self->tree[1], state->mask);
    gff_step step;
    gff_nodes *nodes = &self->tiles[self->tile_of[node]].nodes;
    size_t slot = state->slot_of[node];
    if (!gff_next_step(state, node, nodes->nearest[slot], &step)) {
        gff_direction at = gff_direction_at(nodes, slot);
        gff_hide(nodes, slot);
        search(self, node, at, false);
        return true;
    }
    size_t sum = gff_record_step(state, step);
    take_out(self, node);
    if (step.second != GFF_BEAM) {
        take_out(self, step.second);
        gff_direction at = gff_direction_of(&state->momenta[sum], GFF_METRIC_PP);
        if (!insert(self, sum, at)) return false;
        search(self, sum, at, true);
        bring_up_to_date(self, self->tile_of[step.second]);
    }
    bring_up_to_date(self, self->tile_of[node]);
    return true;
}

GFF_INLINE void look_across_edges(const grid *self, gff_nodes *nodes, size_t slot)
{
    size_t around[9];
    gff_direction at = gff_direction_at(nodes, slot);
    for (size_t i = 0, count = tiles_around(self, at, nodes->nearest[slot], false, around);
         i < count; i++) {
        gff_pass pass = gff_offer(self->state, &self->tiles[around[i]].nodes, nodes->node[slot], at,
                                  GFF_METRIC_PP, true);
        nodes->nearest[slot] = gff_lesser(pass.nearest, nodes->nearest[slot]);
    }
}

/* Its tile has room for it. It is offered to the particles that came there before it. */
GFF_INLINE void add_particle(const grid *self, size_t node)
{
    gff_direction at = self->directions[node];
    insert(self, node, at);
    gff_nodes *nodes = &self->tiles[self->tile_of[node]].nodes;
    gff_show(nodes, nodes->count - 1, at,
             gff_offer(self->state, nodes, node, at, GFF_METRIC_PP, true).nearest);
}

GFF_INLINE bool start(const grid *self, gff_task *task)
{
    size_t count = self->state->history->particle_count, pass = 0;
    for (size_t node = 0; node < count; node++) {
        if (!gff_keep_clustering(count, node, task)) return false;
        add_particle(self, node);
    }
    for (tile *one = self->tiles; one < self->tiles + self->rows * self->columns; one++)
        for (size_t slot = 0; slot < one->nodes.count; slot++) {
            if (!gff_keep_clustering(count, pass++, task)) return false;
            look_across_edges(self, &one->nodes, slot);
        }
    for (size_t index = 0; index < self->rows * self->columns; index++)
        adopt(self, index, gff_survey(self->state, &self->tiles[index].nodes, false));
    return true;
}

GFF_VECTORISED static bool run(const grid *self, gff_task *task)
{
    const gff_history *history = self->state->history;
    if (!start(self, task)) return false;
    for (size_t pass = 0;
         history->particle_count - history->step_count > self->state->how.remaining; pass++) {
        if (!gff_keep_clustering(history->particle_count, pass, task)) return false;
        if (!take_step(self)) return gff_out_of_memory(&task->error);
    }
    return true;
}

static void choose_tiles(grid *self, size_t count)
{
    double low = MOST_RAPIDITY, high = -MOST_RAPIDITY;
    for (size_t i = 0; i < count; i++) {
        self->directions[i] = gff_direction_of(&self->state->momenta[i], GFF_METRIC_PP);
        low = gff_lesser(self->directions[i].x, low),
        high = gff_greater(self->directions[i].x, high);
    }
    double radius = sqrt(self->state->how.reach) * (1 + KEY_SLACK) + EDGE_SLACK;
    self->low = fmax(low, -MOST_RAPIDITY);
    double length = fmax(fmin(high, MOST_RAPIDITY) - self->low, 1);
    double side = fmax(radius, sqrt(2 * M_PI * length * NODES_TO_A_TILE / (double)count));
    size_t rows = (size_t)fmax(length / side, 1);
    self->rows = rows + 2, self->columns = (size_t)fmax(2 * M_PI / side, LEAST_COLUMNS);
    self->height = length / (double)rows, self->width = 2 * M_PI / (double)self->columns;
    for (self->leaves = 1; self->leaves < self->rows * self->columns;)
        self->leaves *= 2;
}

/* Each tile gets room for its particles, and one more. */
static bool make_tiles(grid *self, size_t count)
{
    size_t tiles = self->rows * self->columns;
    self->tiles = calloc(tiles, sizeof *self->tiles);
    self->tree = malloc(2 * self->leaves * sizeof *self->tree);
    self->tile_of = malloc(2 * count * sizeof *self->tile_of);
    self->memory = aligned_alloc(GFF_LANES * sizeof(double),
                                 GFF_NODE_ARRAYS * gff_whole_vectors(count + GFF_LANES * tiles) *
                                     sizeof(double));
    if (!self->tiles || !self->tree || !self->tile_of || !self->memory) return false;
    for (size_t i = 0; i < 2 * self->leaves; i++)
        self->tree[i] = INFINITY;
    for (size_t i = 0; i < count; i++)
        self->tiles[tile_at(self, self->directions[i])].capacity++;
    double *memory = self->memory;
    for (tile *one = self->tiles; one < self->tiles + tiles; one++) {
        place_tile(one, memory, gff_whole_vectors(one->capacity + 1));
        memory += GFF_NODE_ARRAYS * one->capacity;
    }
    return true;
}

bool gff_cluster_in_tiles(const gff_merging *state, gff_task *task)
{
    size_t count = state->history->particle_count;
    grid self = {.state = state, .directions = malloc(count * sizeof *self.directions)};
    if (self.directions) choose_tiles(&self, count);
    bool done = self.directions && make_tiles(&self, count) ? run(&self, task)
                                                            : gff_out_of_memory(&task->error);
    for (size_t i = 0; self.tiles && i < self.rows * self.columns; i++)
        free(self.tiles[i].own_memory);
    free(self.tiles);
    free(self.tree);
    free(self.tile_of);
    free(self.directions);
    free(self.memory);
    return done;
}
