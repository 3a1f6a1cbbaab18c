/* Every type has the value, and every member the offset, that the program has. */
#include <assert.h>
#include <string.h>

#include "types.h"

static types_state plc;

static const plcc_variable *variable(plcc_run among, const char *name)
{
    const plcc_descriptor *d = &types_descriptor;
    const plcc_variable *all = plcc_records(d, d->variables);
    for (uint32_t i = among.first; i < among.first + among.count; i++)
        if (strcmp(plcc_string(d, all[i].name), name) == 0)
            return &all[i];
    assert(!"the descriptor has the variable");
    return NULL;
}

static void check_descriptor(void)
{
    const plcc_descriptor *d = &types_descriptor;
    assert(memcmp(d->magic, "PLCC", 4) == 0 && d->version == 1 && d->state_size == sizeof plc);
    const plcc_type *types = plcc_records(d, d->types);
    const plcc_variable *instance = variable((plcc_run){0, d->roots}, "main");
    assert(instance->offset == offsetof(types_state, main));
#define AGREES(member, its_kind)                                                   \
    do {                                                                           \
        const plcc_variable *v = variable(types[instance->type].members, #member); \
        assert(v->offset == offsetof(types_main, member));                         \
        assert(types[v->type].size == sizeof plc.main.member);                     \
        assert(types[v->type].kind == PLCC_##its_kind);                            \
    } while (0)
    AGREES(b, BOOL);
    AGREES(i8, SIGNED); AGREES(i16, SIGNED); AGREES(i32, SIGNED); AGREES(i64, SIGNED);
    AGREES(u8, UNSIGNED); AGREES(u16, UNSIGNED); AGREES(u32, UNSIGNED); AGREES(u64, UNSIGNED);
    AGREES(b8, BITS); AGREES(b16, BITS); AGREES(b32, BITS); AGREES(b64, BITS);
    AGREES(r32, REAL); AGREES(r64, REAL);
    AGREES(span, DURATION); AGREES(day, DATE); AGREES(clock, TIME_OF_DAY);
    AGREES(stamp, DATE_AND_TIME); AGREES(text, STRING); AGREES(wide, WSTRING);
    AGREES(mode, SIGNED); AGREES(share, SIGNED);
    AGREES(grid, ARRAY); AGREES(points, ARRAY); AGREES(words, ARRAY);
    AGREES(delay, RECORD); AGREES(bump, RECORD);
}

int main(void)
{
    const int64_t second = 1000000000;
    const types_main *m = &plc.main;
    memset(&plc, 0xAA, sizeof plc);
    types_descriptor.init(&plc);
    assert(m->b && m->i8 == -8 && m->i16 == -16 && m->i32 == -32 && m->i64 == -64);
    assert(m->u8 == UINT8_MAX && m->u16 == UINT16_MAX && m->u32 == UINT32_MAX && m->u64 == 64);
    assert(m->b8 == 0x81 && m->b16 == 0x8001 && m->b32 == 0x80000001 && m->b64 == 1);
    assert(m->r32 == 0.5f && m->r64 == 0.25);
    assert(m->span == second && m->day == 86400 * second);
    assert(m->clock == 2 * second && m->stamp == 3 * second);
    assert(strcmp(m->text, "hello") == 0 && m->wide[1] == 0x20AC && m->wide[2] == 0);
    assert(m->mode == types_Mode_Halt && m->share == 50 && m->grid[1][0] == 4);
    assert(m->points[1].flag && m->points[1].x == 1.5 && strcmp(m->points[1].tag, "ab") == 0);
    assert(strcmp(m->words[1], "two") == 0);

    assert(types_cycle(&plc, 0) == 0 && !m->delay.Q);
    assert(types_descriptor.cycle(&plc, second) == 0 && m->delay.Q && m->i32 == -30);
    check_descriptor();
    return 0;
}
