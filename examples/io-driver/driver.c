/* An I/O driver for fan.st. A real one would talk to GPIO lines or a fieldbus; this one makes up
   a cabinet that warms by 4 degrees in each scan, and logs the contactor. */
#include <stdio.h>

#include "fan.h"

/* Called before each cycle. */
void fan_read_inputs(fan_state *plc)
{
    static int16_t tenths = 260;
    if (tenths < 600)
        tenths += 40;
    plc->inputs.door_shut = true;
    plc->inputs.temperature = tenths;
}

/* Called after each cycle, and with all outputs at 0 when the program is stopped or faults. */
void fan_write_outputs(const fan_state *plc)
{
    static bool closed;
    if (plc->outputs.contactor != closed) {
        closed = plc->outputs.contactor;
        fprintf(stderr, "driver: contactor %s\n", closed ? "closed" : "open");
    }
}
