/* The functions and blocks of a library that has no PROGRAM. */
#include <assert.h>
#include <string.h>

#include "library.h"

static library_state plc;

static void call_functions(void)
{
    char greeting[13], shout[8] = "stop";
    assert(library_call_Greet(&plc, greeting, "operator") == 0);
    assert(strcmp(greeting, "hello operat") == 0);
    assert(library_call_Shout(&plc, shout) == 0 && strcmp(shout, "stop!") == 0);

    library_Pair span;
    const int16_t values[3] = {4, -2, 9}, grid[2][2] = {{1, 2}, {3, 4}};
    int16_t trace;
    assert(library_call_Span(&plc, &span, values) == 0 && span.low == -2 && span.high == 9);
    assert(library_call_Exchange(&plc, &span.low, &span.high) == 0 && span.low == 9);
    assert(library_call_Trace(&plc, &trace, grid) == 0 && trace == 5);
}

static void call_block(void)
{
    library_Debounce button;
    int16_t calls = 0;
    library_init_Debounce(&plc, &button);
    assert(button.settle == 20000000);
    button.raw = true;
    assert(library_call_Debounce(&plc, &button, 0, &calls) == 0 && !button.clean);
    assert(library_call_Debounce(&plc, &button, button.settle, &calls) == 0 && button.clean);
    assert(calls == 2);
}

static void call_with_fault(void)
{
    int32_t ratio = 0, rest = 0;
    assert(library_call_Ratio(&plc, &ratio, 17, 5, &rest) == 0 && ratio == 3 && rest == 2);
    uint32_t fault = library_call_Ratio(&plc, &ratio, 1, 0, &rest);
    assert(fault != 0 && ratio == 3 && rest == 2);
    assert(library_call_Ratio(&plc, &ratio, 8, 2, &rest) == fault);
    plc.plcc.fault = 0;
    assert(library_call_Ratio(&plc, &ratio, 8, 2, &rest) == 0 && ratio == 4);
}

int main(void)
{
    library_init(&plc);
    call_functions();
    call_block();
    call_with_fault();
    return 0;
}
