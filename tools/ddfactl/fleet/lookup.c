#include "tools/ddfactl/fleet/lookup.h"

#include <errno.h>
#include <netdb.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/memory.h"

/* Hundreds of threads may run at once, also in a 32-bit address space. */
#define STACK_BYTES ((size_t)1 << 20)

/* The thread owns all of it, so the caller can give up without waiting. */
struct job {
    char *name;
    int fd;
};

static void look_up(const char *name, int flags, struct lookup *result)
{
    struct addrinfo *found = NULL;
    *result = (struct lookup){0};
    result->error = getaddrinfo(name, NULL, &(struct addrinfo){.ai_flags = flags, .ai_socktype = SOCK_STREAM}, &found);
    if (result->error)
        return;
    for (const struct addrinfo *one = found; one && result->count < LOOKUP_ADDRESSES_MAX; one = one->ai_next)
        result->count += getnameinfo(one->ai_addr, one->ai_addrlen, result->addresses[result->count],
                                     sizeof *result->addresses, NULL, 0, NI_NUMERICHOST) == 0;
    freeaddrinfo(found);
}

bool lookup_numeric(const char *name, struct lookup *result)
{
    look_up(name, AI_NUMERICHOST, result);
    return result->count > 0;
}

static void end_job(struct job *job)
{
    close(job->fd);
    free(job->name);
    free(job);
}

static void *run_job(void *context)
{
    struct job *const job = context;
    struct lookup result;
    look_up(job->name, 0, &result);
    send(job->fd, &result, sizeof result, MSG_NOSIGNAL);
    end_job(job);
    return NULL;
}

int lookup_begin(const char *name)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    struct job *const job = xcalloc(1, sizeof *job);
    *job = (struct job){xstrdup(name), ends[1]};
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_t thread;
    const int cause = pthread_create(&thread, &attributes, run_job, job);
    pthread_attr_destroy(&attributes);
    if (cause == 0)
        return ends[0];
    end_job(job);
    close(ends[0]);
    errno = cause;
    return -1;
}
