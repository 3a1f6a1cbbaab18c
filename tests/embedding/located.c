/* Located variables are in the images, by name and by address, however they overlap. */
#include <assert.h>
#include <string.h>

#include "located.h"

static located_state plc;

int main(void)
{
    located_init(&plc);
    plc.inputs.raw = 0xFFFE;
    plc.inputs.IX1_0 = true;
    plc.memory.block[2] = 10;
    strcpy(plc.memory.label, "abcd");
    assert(located_cycle(&plc, 0) == 0);
    assert(plc.inputs.reading == -2 && plc.memory.third == 10 && plc.memory.letter == 'c');
    assert(plc.outputs.result == 8 && plc.outputs.QW1 == 8 && plc.outputs.QX0_3);

    /* A string of an odd size shares its address with a word, and must not move what follows. */
    assert(offsetof(located_memory, after) - offsetof(located_memory, name) == 4);
    assert(located_descriptor.images[0].offset == offsetof(located_state, inputs));
    assert(located_descriptor.images[1].size == sizeof plc.outputs);
    assert(located_descriptor.images[2].offset == offsetof(located_state, memory));
    return 0;
}
