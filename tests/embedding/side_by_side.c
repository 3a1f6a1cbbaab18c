/* Two programs in one host, and several copies of one that share nothing. */
#include <assert.h>

#include "press.h"
#include "types.h"

static press_state presses[2];
static types_state original, snapshot;

int main(void)
{
    press_init(&presses[0]);
    press_init(&presses[1]);
    presses[0].main.divisor = 0;
    assert(press_cycle(&presses[0], 0) != 0 && press_cycle(&presses[1], 0) == 0);
    assert(!presses[0].outputs.ram && presses[1].outputs.ram);

    /* The block has an in-out by now, which must follow the copy. */
    types_init(&original);
    assert(types_cycle(&original, 0) == 0);
    snapshot = original;
    assert(types_cycle(&snapshot, types_TICK_NS) == 0);
    assert(original.main.i32 == -31 && snapshot.main.i32 == -30);
    return 0;
}
