#include "common/allocator.h"

const char *allocator_reason_name(enum allocator_reason reason)
{
    static const char *const names[] = {
        [REASON_STARTING] = "starting",     [REASON_LISTENING] = "listening",
        [REASON_QUIETEST] = "quietest",     [REASON_WITHIN_MARGIN] = "within_margin",
        [REASON_AVERAGING] = "averaging",   [REASON_CONFIRMING] = "confirming",
        [REASON_HOLDING] = "holding",       [REASON_BACKING_OFF] = "backing_off",
        [REASON_EXPLORING] = "exploring",   [REASON_MOVING] = "moving",
        [REASON_MOVED] = "moved",           [REASON_REFUSED] = "refused",
        [REASON_UNMEASURED] = "unmeasured", [REASON_PINNED] = "pinned",
        [REASON_ASLEEP] = "asleep",         [REASON_GOOD_ENOUGH] = "good_enough",
    };
    return names[reason];
}

const char *allocator_state_name(enum allocator_state state)
{
    static const char *const names[] = {
        [ALLOCATOR_LISTENING] = "listening",
        [ALLOCATOR_ACTIVE] = "active",
        [ALLOCATOR_ASLEEP] = "asleep",
    };
    return names[state];
}
