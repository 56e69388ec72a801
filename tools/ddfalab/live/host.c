#include "tools/ddfalab/live/host.h"

#include <errno.h>
#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "common/file.h"
#include "common/memory.h"

#define SPARE_DESCRIPTORS 64
#define DAEMON_KIB 500.0
#define KIB_PER_EMITTER_HEARD 0.1
#define KERNEL_FILE_LIMIT_BYTES 65536

/* What one core carries with room to spare, since bursts come in crowds and a late one spoils a scan. */
#define SENDS_PER_CORE_S 1000.0
#define DELIVERIES_PER_CORE_S 100000.0
#define SHORT_DWELL_BURSTS 1.3
#define CORES_USEFUL_MAX 8.0
/* Cells cost nine sockets a daemon, so they must spare it at least half of the bursts. */
#define CELLS_PAY_SHARE 0.5

static char *read_kernel_file(const char *path)
{
    struct error ignored;
    size_t size = 0;
    return file_read(path, KERNEL_FILE_LIMIT_BYTES, &size, &ignored);
}

/* Reads "VALUE [PER]" from this process's control group and each one above it, and returns the least. */
static double least_group_limit(const char *name)
{
    char *const membership = read_kernel_file("/proc/self/cgroup");
    char *group = membership ? strstr(membership, "0::/") : NULL;
    double least = INFINITY;
    if (group) {
        group += strlen("0::");
        group[strcspn(group, "\n")] = '\0';
    }
    while (group) {
        char *const path = xasprintf("/sys/fs/cgroup%s/%s", group, name);
        char *const text = read_kernel_file(path);
        char *rest = NULL;
        const double value = text ? strtod(text, &rest) : 0;
        if (rest && value > 0)
            least = fmin(least, value / fmax(strtod(rest, NULL), 1));
        free(text);
        free(path);
        char *const slash = strrchr(group, '/');
        if (!slash)
            break;
        *slash = '\0';
    }
    free(membership);
    return least;
}

static double free_memory_kib(void)
{
    char *const text = read_kernel_file("/proc/meminfo");
    const char *const line = text ? strstr(text, "MemAvailable:") : NULL;
    const double available_kib = line ? strtod(line + strlen("MemAvailable:"), NULL) : INFINITY;
    free(text);
    return fmin(available_kib, least_group_limit("memory.max") / 1024);
}

static bool raise_descriptor_limit(uint32_t daemons, struct error *error)
{
    const rlim_t needed = daemons + SPARE_DESCRIPTORS;
    struct rlimit limit = {0};
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= needed)
        return true;
    const struct rlimit raised = {needed, limit.rlim_max > needed ? limit.rlim_max : needed};
    return setrlimit(RLIMIT_NOFILE, &raised) == 0 ||
           fail(error,
                "%u daemons need %ju open files, and the hard limit is %ju; raise it (ulimit -Hn), or use "
                "\"ddfalab sim\"",
                daemons, (uintmax_t)needed, (uintmax_t)limit.rlim_max);
}

bool host_make_room(uint32_t daemons, struct error *error)
{
    if (daemons > HOST_DAEMONS_MAX)
        return fail(error, "the site needs %u daemons, and the limit of run is %d; use \"ddfalab sim\"", daemons,
                    HOST_DAEMONS_MAX);
    const double needed_kib = daemons * (DAEMON_KIB + KIB_PER_EMITTER_HEARD * daemons), free_kib = free_memory_kib();
    if (needed_kib > free_kib)
        return fail(error, "%u daemons need about %.0f MiB of memory, and %.0f MiB are free; use \"ddfalab sim\"",
                    daemons, needed_kib / 1024, free_kib / 1024);
    return raise_descriptor_limit(daemons, error);
}

double host_cores(void)
{
    cpu_set_t allowed;
    const int count = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
    return fmin(count, least_group_limit("cpu.max"));
}

/* To two significant digits, for people to read. */
static double round_up_s(double span_s)
{
    const double step_s = pow(10, floor(log10(span_s)) - 1);
    return ceil(span_s / step_s - 1e-9) * step_s;
}

double host_neighbourhood(const struct model *model)
{
    if (model->channel.range_m == 0 || !site_has_positions(model->site))
        return model->emitter_count;
    /* Nine cells make a square of three ranges. */
    const double half_side_m = 1.5 * model->channel.range_m;
    double pairs = 0;
    for (uint32_t i = 0; i < model->emitter_count; i++) {
        const struct position *const a = &model->emitters[i].position;
        for (uint32_t j = 0; j < model->emitter_count; j++) {
            const struct position *const b = &model->emitters[j].position;
            pairs += fabs(a->x_m - b->x_m) <= half_side_m && fabs(a->y_m - b->y_m) <= half_side_m;
        }
    }
    return pairs / model->emitter_count;
}

bool host_choose_timing(const struct config *config, uint32_t daemons, double neighbourhood, double cores,
                        struct settings *settings)
{
    const size_t count_before = settings->count;
    const bool cells_pay = !config_given(config, "multicast.cells") && neighbourhood <= CELLS_PAY_SHARE * daemons;
    if (cells_pay)
        settings_add(settings, "multicast.cells=yes");
    const double heard = cells_pay || config->multicast.cells ? neighbourhood : daemons;
    cores = fmin(cores, CORES_USEFUL_MAX);
    double burst_s = config->multicast.burst_interval_s, dwell_s = config->multicast.dwell_s;
    const double least_burst_s = round_up_s(daemons / (cores * SENDS_PER_CORE_S));
    if (least_burst_s > burst_s && !config_given(config, "multicast.burst_interval") &&
        !config_given(config, "multicast.dwell")) {
        /* Loopback loses nothing, so a dwell needs one burst from each emitter, and slack for a late one. */
        dwell_s = round_up_s(fmax(least_burst_s + dwell_s - burst_s, SHORT_DWELL_BURSTS * least_burst_s));
        burst_s = least_burst_s;
        settings_add(settings, "multicast.burst_interval=%gms", burst_s * 1000);
        settings_add(settings, "multicast.dwell=%gms", dwell_s * 1000);
    }

    /* Every scan takes in dwell / burst_interval bursts from every daemon that it hears. */
    const double deliveries_per_round = daemons * heard * dwell_s / burst_s;
    const double interval_s = round_up_s(deliveries_per_round / (cores * DELIVERIES_PER_CORE_S));
    if (interval_s > config->allocator.scan_interval_s && !config_given(config, "allocator.scan_interval") &&
        !config_given(config, "allocator.max_scan_interval"))
        settings_add(settings, "allocator.scan_interval=%gs", interval_s);
    return settings->count > count_before;
}
