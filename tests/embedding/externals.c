/* How each kind of parameter reaches an {external} function. */
#include <assert.h>
#include <string.h>

#include "externals.h"

static externals_state plc;

void Describe(char *result, int8_t small, bool flag, int64_t delay, const externals_Pair *limits,
              int16_t *values, double *mean)
{
    assert(small == -3 && flag && delay == 1000000 && values == plc.main.values);
    values[1] = limits->high;
    *mean = (limits->low + limits->high) / 2.0;
    strcpy(result, "done");
}

int main(void)
{
    externals_init(&plc);
    assert(externals_cycle(&plc, 0) == 0);
    assert(plc.main.values[1] == 4 && plc.main.mean == 2.5 && strcmp(plc.main.text, "done") == 0);
    return 0;
}
