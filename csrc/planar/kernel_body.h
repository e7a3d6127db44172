/* A whole kernel, named KERNEL, from the vector operations of the file that includes this one. */
#include "kernel_move.h"
#include "kernel_tally.h"

#include "kernel_screen.h"

TARGET static void draw(HugStreams *streams, const HugMoves *moves, HugProposals *proposals) {
    hug_proposals_draw(streams, moves, proposals);
}

#ifndef MOVES_OF_3_AND_4
#define MOVES_OF_3_AND_4 move_3, move_4
static MOVE(move_3, 3)
static MOVE(move_4, 4)
#endif
static MOVE(move_5, 5)
static MOVE(move_6, 6)
static MOVE(move_7, 7)

static void move_many(HugShape *moved, const HugShape *shape, int source, double x, double y, double radius) {
    memmove(moved->sources, shape->sources, (size_t)moved->count * sizeof(HugPoint));
    moved->sources[source] = (HugPoint){x, y};
    hug_shape_measure(moved, radius);
}

const HugPlanarKernel KERNEL = {
    draw, {NULL, NULL, NULL, MOVES_OF_3_AND_4, move_5, move_6, move_7, move_many},
    count_unexplained, prepare_screen, screen_steps,
};
