/* Runs tank.st against a model of the tank, until an operator picks a recipe that is not there. */
#include <inttypes.h>
#include <stdio.h>

#include "tank.h"

static tank_state plc;

static void report(uint32_t fault)
{
    const plcc_descriptor *program = &tank_descriptor;
    const plcc_fault_site *site = plcc_fault(program, fault);
    printf("%s:%" PRIu32 ":%" PRIu32 ": %s", plcc_string(program, site->file), site->line,
           site->column, plcc_string(program, site->text));
    if (site->cause == PLCC_INDEX || site->cause == PLCC_SUBRANGE)
        printf(" (it is %" PRId64 ")", plc.plcc.fault_value);
    printf("\n");
}

int main(void)
{
    tank_init(&plc);
    plc.Tank.level = 20.0f;
    for (int scan = 0; scan < 100; scan++) {
        bool was_pumping = plc.Tank.pump;
        plc.Tank.level += was_pumping ? 2.0f : -1.0f;
        if (scan == 28)
            plc.Tank.recipe = 4;

        uint32_t fault = tank_cycle(&plc, scan * tank_TICK_NS);

        if (plc.Tank.pump != was_pumping)
            printf("scan %d: pump %s at %.0f %%\n", scan, plc.Tank.pump ? "on" : "off",
                   plc.Tank.level);
        if (fault) {
            report(fault);
            break;
        }
    }
    return 0;
}
