/* A whole kernel, named KERNEL, from the vector operations of the file that includes this one. */
#include "kernel_move.h"
#include "kernel_tally.h"

#include "kernel_screen.h"

TARGET static void draw(HugStreams *streams, const HugMoves *moves, HugProposals *proposals) {
    hug_proposals_draw(streams, moves, proposals);
}

const HugPlanarKernel KERNEL = {draw, MOVES, count_unexplained, prepare_screen, screen_steps};
