/* Preloaded into ddfad, to play faults that no test can cause for real. Each lasts while a file of its name lies in the
 * working directory. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* The number of seconds in the file, or 0. */
static long seconds_in(const char *path)
{
    long seconds = 0;
    char text[32] = "";
    FILE *const file = fopen(path, "re");
    if (file && fgets(text, sizeof text, file))
        seconds = strtol(text, NULL, 10);
    if (file)
        fclose(file);
    return seconds;
}

/* A suspend advances every clock but the monotonic ones. */
int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    const int result = (int)syscall(SYS_clock_gettime, clock_id, tp);
    if (clock_id == CLOCK_BOOTTIME || clock_id == CLOCK_REALTIME)
        tp->tv_sec += seconds_in("suspended");
    if (clock_id == CLOCK_REALTIME)
        tp->tv_sec += seconds_in("wall_clock_off");
    return result;
}

int fsync(int fd)
{
    while (access("slow_flash", F_OK) == 0)
        usleep(10000);
    return (int)syscall(SYS_fsync, fd);
}

/* Only writes to a recording hang, which the first bytes give away. */
ssize_t write(int fd, const void *buf, size_t n)
{
    while (n > 8 && memcmp(buf, "{\"event\"", 8) == 0 && access("hung_writes", F_OK) == 0)
        usleep(10000);
    return syscall(SYS_write, fd, buf, n);
}
