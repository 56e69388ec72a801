#include "daemon/state/timestamp.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "common/file.h"

#define BOOT_ID_FILE "/proc/sys/kernel/random/boot_id"

/* Each correction is a write to flash, so a clock that drifts or is nudged gets none. */
#define WALL_CLOCK_STEP_S 60.0

/* The service's sandbox hides the kernel's file, so its unit passes the id on. */
static const char *boot_id(void)
{
    static char id[BOOT_ID_SIZE];
    static bool sought;
    if (sought)
        return id;
    sought = true;
    struct error ignored;
    size_t size = 0, length = 0;
    const char *const given = getenv("DDFA_BOOT_ID");
    char *const read = given ? NULL : file_read(BOOT_ID_FILE, 100, &size, &ignored);
    for (const char *c = given ? given : read; c && *c && length < sizeof id - 1; c++)
        if (isxdigit((unsigned char)*c))
            id[length++] = *c;
    free(read);
    return id;
}

static double read_clock_s(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

struct timestamp timestamp_now(void)
{
    struct timestamp now = {.set = true, .uptime_s = read_clock_s(CLOCK_BOOTTIME)};
    memcpy(now.boot_id, boot_id(), sizeof now.boot_id);
    now.wall_s = now.uptime_s < WALL_CLOCK_DOUBTED_S ? 0 : round(read_clock_s(CLOCK_REALTIME));
    return now;
}

/* Whether the two may lie in one boot; without ids, that cannot be ruled out while the uptime has grown. */
static bool same_boot(const struct timestamp *then, const struct timestamp *now)
{
    return strcmp(then->boot_id, now->boot_id) == 0 && then->uptime_s <= now->uptime_s;
}

double timestamp_age_s(const struct timestamp *then, const struct timestamp *now)
{
    if (!then->set)
        return INFINITY;
    if (same_boot(then, now))
        return now->uptime_s - then->uptime_s;
    /* An id on one side alone says nothing about a reboot. */
    const bool rebooted = (*then->boot_id && *now->boot_id) || now->uptime_s < then->uptime_s;
    const double least_s = rebooted ? now->uptime_s : now->uptime_s - then->uptime_s;
    return then->wall_s > 0 && now->wall_s > 0 ? fmax(least_s, now->wall_s - then->wall_s) : least_s;
}

void timestamp_correct(struct timestamp *then, const struct timestamp *now)
{
    if (!then->set || now->wall_s <= 0 || (then->wall_s > 0 && !same_boot(then, now)))
        return;
    const double wall_s = round(now->wall_s - timestamp_age_s(then, now));
    if (wall_s > 0 && fabs(wall_s - then->wall_s) > WALL_CLOCK_STEP_S)
        then->wall_s = wall_s;
}

bool timestamp_equal(const struct timestamp *a, const struct timestamp *b)
{
    return a->set == b->set && a->uptime_s == b->uptime_s && a->wall_s == b->wall_s &&
           strcmp(a->boot_id, b->boot_id) == 0;
}
