#include "common/timestamp.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "common/file.h"
#include "common/text.h"

#define BOOT_ID_FILE "/proc/sys/kernel/random/boot_id"

/* Each correction is a write to flash, so a clock that drifts or is nudged gets none. */
#define WALL_CLOCK_STEP_S 60.0

/* The service's sandbox hides the kernel's file, so its unit passes the id on. */
const char *host_boot_id(void)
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

/* Rounded up, so that a timer which was set by the clock is never found early. */
static double read_clock_s(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return ((double)now.tv_sec * 1e6 + ceil((double)now.tv_nsec / 1e3)) / 1e6;
}

struct moment moment_now(void)
{
    const double wall_s = read_clock_s(CLOCK_REALTIME);
    return (struct moment){read_clock_s(CLOCK_MONOTONIC), read_clock_s(CLOCK_BOOTTIME), wall_s,
                           utc_offset_at_s(wall_s)};
}

static bool local_time(double wall_s, struct tm *local)
{
    if (!(fabs(wall_s) < (sizeof(time_t) > 4 ? 2e11 : INT32_MAX)))
        return false;
    const time_t whole_s = (time_t)wall_s;
    return localtime_r(&whole_s, local) != NULL;
}

int32_t utc_offset_at_s(double wall_s)
{
    struct tm local;
    return local_time(wall_s, &local) ? (int32_t)local.tm_gmtoff : 0;
}

struct date_text format_date(double wall_s)
{
    struct date_text out = {"unknown"};
    struct tm local;
    if (local_time(wall_s, &local))
        strftime(out.text, sizeof out.text, "%Y-%m-%d %H:%M:%S", &local);
    return out;
}

struct timestamp timestamp_at(const struct moment *moment, const char *boot_id)
{
    struct timestamp stamp = {.set = true, .uptime_s = moment->uptime_s};
    text_copy(stamp.boot_id, sizeof stamp.boot_id, boot_id);
    stamp.wall_s = moment->uptime_s < WALL_CLOCK_TRUSTED_S ? 0 : round(moment->wall_s);
    return stamp;
}

/* Whether the two may lie in one boot; without ids, that cannot be ruled out while the uptime has grown. */
static bool same_boot(const struct timestamp *then, const struct timestamp *now)
{
    return strcmp(then->boot_id, now->boot_id) == 0 && then->uptime_s <= now->uptime_s;
}

/* An id on one side alone says nothing about a reboot. */
static bool rebooted(const struct timestamp *then, const struct timestamp *now)
{
    return !same_boot(then, now) && ((*then->boot_id && *now->boot_id) || now->uptime_s < then->uptime_s);
}

double timestamp_age_s(const struct timestamp *then, const struct timestamp *now)
{
    if (!then->set)
        return INFINITY;
    if (same_boot(then, now))
        return now->uptime_s - then->uptime_s;
    const double least_s = rebooted(then, now) ? now->uptime_s : now->uptime_s - then->uptime_s;
    return then->wall_s > 0 && now->wall_s > 0 ? fmax(least_s, now->wall_s - then->wall_s) : least_s;
}

void timestamp_correct(struct timestamp *then, const struct timestamp *now)
{
    if (!then->set || now->wall_s <= 0)
        return;
    if (then->wall_s > 0 && !same_boot(then, now)) {
        const double booted_s = round(now->wall_s - now->uptime_s);
        /* A host whose clock starts from the same date at every boot would otherwise never see a hold end. */
        if (then->uptime_s == 0 && rebooted(then, now) && then->wall_s > booted_s - WALL_CLOCK_STEP_S) {
            *then = (struct timestamp){0};
        } else if (rebooted(then, now) && then->wall_s > booted_s + WALL_CLOCK_STEP_S) {
            *then = *now;
            then->uptime_s = 0;
            then->wall_s = fmax(booted_s, 1);
        }
        return;
    }
    const double wall_s = round(now->wall_s - timestamp_age_s(then, now));
    if (wall_s > 0 && fabs(wall_s - then->wall_s) > WALL_CLOCK_STEP_S)
        then->wall_s = wall_s;
}

bool timestamp_equal(const struct timestamp *a, const struct timestamp *b)
{
    return a->set == b->set && a->uptime_s == b->uptime_s && a->wall_s == b->wall_s &&
           strcmp(a->boot_id, b->boot_id) == 0;
}
