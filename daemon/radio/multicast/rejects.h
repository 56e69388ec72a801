/* The senders whose datagrams were refused. Nothing that they claim is authentic, so the table has a fixed size: a
 * flood of invented senders fills it, and costs nothing more. It does no I/O. */
#pragma once

#include "daemon/radio/multicast/burst.h"
#include "daemon/radio/multicast/medium.h"

#define REJECTS_MAX 1024

struct reject {
    struct in6_addr source;
    uint64_t name_hash; /* as claimed, or 0; it tells apart the daemons of one host */
    uint64_t bursts;    /* 0 in a free slot */
    uint64_t scan;      /* the last in which it was heard */
    double heard_s;
    enum rejection reason;
};

/* Zero it to start. */
struct rejects {
    struct reject *slots; /* REJECTS_MAX of them, or NULL until the first is needed */
    uint64_t scan;
    uint32_t senders[REJECTIONS]; /* in the current scan */
};

void rejects_free(struct rejects *rejects);
struct rejects rejects_copy(const struct rejects *rejects);

/* Nobody is noted before the first scan begins. */
void rejects_begin_scan(struct rejects *rejects);
void rejects_note(struct rejects *rejects, const struct datagram *datagram, enum rejection reason);
