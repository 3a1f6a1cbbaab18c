/* A fault zeroes the outputs, and holds until the host clears it. */
#include <assert.h>
#include <string.h>

#include "press.h"

static press_state plc;

int main(void)
{
    const plcc_descriptor *d = &press_descriptor;
    press_init(&plc);
    assert(press_cycle(&plc, 0) == 0 && plc.outputs.ram && plc.main.running);

    plc.main.divisor = 0;
    uint32_t fault = press_cycle(&plc, press_TICK_NS);
    assert(fault != 0 && plc.plcc.fault == fault && !plc.outputs.ram && !plc.main.running);
    const plcc_fault_site *site = plcc_fault(d, fault);
    assert(site->cause == PLCC_DIVISION_BY_ZERO && site->line == 8);
    assert(strcmp(plcc_string(d, site->file), "press.st") == 0);
    assert(!plcc_fault(d, 0) && !plcc_fault(d, d->fault_sites.count + 1));

    plc.main.divisor = 1;
    assert(press_cycle(&plc, 2 * press_TICK_NS) == fault && press_task0(&plc, 0) == fault);
    assert(plc.main.scans == 2);

    plc.plcc.fault = 0;
    assert(press_cycle(&plc, 3 * press_TICK_NS) == 0 && plc.main.scans == 3 && plc.outputs.ram);
    return 0;
}
