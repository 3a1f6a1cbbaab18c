/* Which tasks a cycle runs, and in what order. */
#include <assert.h>
#include <string.h>

#include "tasks.h"

enum { MS = 1000000 };

static tasks_state plc;

static int32_t order_at(int64_t ms)
{
    plc.order = 0;
    assert(tasks_cycle(&plc, ms * MS) == 0);
    return plc.order;
}

int main(void)
{
    tasks_init(&plc);
    assert(tasks_TICK_NS == 10 * MS);
    assert(order_at(0) == 23 && order_at(10) == 0 && order_at(20) == 2 && order_at(30) == 3);

    /* SINGLE runs its task once, on the rising edge. */
    plc.alarm = true;
    assert(order_at(40) == 12 && order_at(50) == 0);

    /* A late cycle makes up for nothing, and does not shift the later ones. */
    assert(order_at(135) == 23 && order_at(139) == 0 && order_at(140) == 2 && order_at(150) == 3);

    /* A clock that is set back makes the periodic tasks due. */
    assert(order_at(0) == 23);

    const plcc_task *tasks = plcc_records(&tasks_descriptor, tasks_descriptor.tasks);
    assert(tasks_descriptor.tasks.count == 3 && tasks[0].triggered && tasks[2].interval == 30 * MS);
    assert(strcmp(plcc_string(&tasks_descriptor, tasks[2].name), "Slow") == 0);
    plc.order = 0;
    assert(tasks[2].run(&plc, 0) == 0 && tasks_task1(&plc, 0) == 0 && plc.order == 32);
    return 0;
}
