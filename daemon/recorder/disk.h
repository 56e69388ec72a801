/* The thread that alone touches a recording's files. It shares no memory with the event loop: a socket brings it
 * batches of lines, and takes back a receipt for each. So a thread that hangs can simply be left behind. */
#pragma once

#include <stdint.h>

/* Room for a header, and for a scan of every band with the moves that it led to. */
#define BATCH_TEXT_SIZE 32768

/* Only as much of text is sent as is in use. */
struct batch {
    uint64_t limit_bytes; /* of one file */
    uint64_t lines_lost;  /* since the batch before */
    /* text begins with a "resume" header that describes the node as it was before these lines. That is written only
     * where the file needs one. A batch that opens with a start has none. */
    uint64_t header_size;
    char text[BATCH_TEXT_SIZE];
};

enum disk_trouble {
    DISK_FINE,
    DISK_CANNOT_OPEN,
    DISK_CANNOT_WRITE,
    DISK_CANNOT_RENAME,
    DISK_FOREIGN, /* the file holds something else */
    DISK_IN_USE,  /* by another daemon */
};

struct receipt {
    enum disk_trouble trouble;
    int cause; /* an errno */
};

/* Returns a socket of type SOCK_SEQPACKET, or -1 with errno set. When that is shut down or closed, the thread writes
 * what is left, closes its own end, and is gone. */
int disk_start(const char *path);

uint64_t count_lines(const char *text, uint64_t size);
