/* Logs the ram of press.st. With JAM in the environment, the third scan faults. */
#include <stdio.h>
#include <stdlib.h>

#include "press.h"

void press_read_inputs(press_state *plc)
{
    if (getenv("JAM") && plc->main.scans == 2)
        plc->main.divisor = 0;
}

void press_write_outputs(const press_state *plc)
{
    static bool ram;
    if (ram != plc->outputs.ram) {
        ram = plc->outputs.ram;
        puts(ram ? "ram on" : "ram off");
        fflush(stdout);
    }
}
