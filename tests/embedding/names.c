/* Awkward names get a `_`, and the rest keep their spelling. The usual headers come first, so
   that their macros are in force. */
#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "names.h"

static names_state plc;

int16_t delete(void)
{
    return 0;
}

int main(void)
{
    names_init(&plc);
    assert(plc.inputs == 1 && plc.plcc == 2 && !plc.inputs_.button && plc.plcc_.fault == 0);
    assert(plc.switch_.register_ == 3 && plc.switch_.new_ == 4 && plc.switch_.température == 5);
    assert(names_cycle(&plc, 0) == 0 && plc.switch_.new_ == 3);
    return 0;
}
