#include "daemon/recorder/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/record.h"
#include "common/text.h"
#include "daemon/loop.h"

#define RESUME_OPENING RECORD_OPENING "resume\""
/* Some 50 scans, which is under the limit that Linux sets by default. */
#define QUEUE_BYTES 200000

struct disk {
    int line;
    char path[PATH_MAX];
    int fd;           /* -1 while the file is closed, and so whenever it needs a header */
    struct stat file; /* as we left it */
    bool torn;        /* its last line has no end */
    uint64_t lines_lost;
    struct batch batch;
};

uint64_t count_lines(const char *text, uint64_t size)
{
    uint64_t count = 0;
    for (uint64_t i = 0; i < size; i++)
        count += text[i] == '\n';
    return count;
}

static void close_file(struct disk *disk)
{
    if (disk->fd >= 0)
        close(disk->fd);
    disk->fd = -1;
}

/* A slip in daemon.record_file must not spoil some other file. After a power cut, a recording may begin with zeros. */
static enum disk_trouble examine_file(struct disk *disk)
{
    char opening[sizeof RECORD_OPENING] = "", last = '\n';
    const int reader = open(disk->path, O_RDONLY | O_CLOEXEC);
    if (reader < 0)
        return DISK_CANNOT_OPEN;
    const bool read = pread(reader, opening, sizeof opening - 1, 0) >= 0 &&
                      (disk->file.st_size == 0 || pread(reader, &last, 1, disk->file.st_size - 1) >= 0);
    close(reader);
    disk->torn = last != '\n';
    if (!read)
        return DISK_CANNOT_OPEN;
    return strncmp(opening, RECORD_OPENING, strcspn(opening, "\n")) == 0 ? DISK_FINE : DISK_FOREIGN;
}

static enum disk_trouble open_file(struct disk *disk)
{
    disk->fd = open(disk->path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NOCTTY, 0644);
    if (disk->fd < 0 || fstat(disk->fd, &disk->file) != 0)
        return DISK_CANNOT_OPEN;
    if (!S_ISREG(disk->file.st_mode))
        return DISK_FINE;
    /* It is the file that is renamed when it is full, and never a link to it. */
    char real[PATH_MAX];
    if (realpath(disk->path, real))
        memcpy(disk->path, real, sizeof real);
    return flock(disk->fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK ? DISK_IN_USE : examine_file(disk);
}

/* Someone may have moved, removed or emptied it. */
static bool file_is_as_left(const struct disk *disk)
{
    struct stat now;
    return !S_ISREG(disk->file.st_mode) ||
           (stat(disk->path, &now) == 0 && now.st_ino == disk->file.st_ino && now.st_size == disk->file.st_size);
}

static enum disk_trouble begin_new_file(struct disk *disk)
{
    char older[sizeof disk->path + 2];
    snprintf(older, sizeof older, "%s.1", disk->path);
    if (rename(disk->path, older) != 0)
        return DISK_CANNOT_RENAME;
    close_file(disk);
    return open_file(disk);
}

static bool append(struct disk *disk, const char *text, size_t size)
{
    while (size > 0) {
        const ssize_t written = write(disk->fd, text, size);
        if (written <= 0)
            return false;
        disk->file.st_size += written;
        disk->torn = text[written - 1] != '\n';
        text += written;
        size -= (size_t)written;
    }
    return true;
}

static enum disk_trouble store(struct disk *disk, size_t size)
{
    const struct batch *const batch = &disk->batch;
    char gap[64] = "";
    if (disk->lines_lost && batch->header_size)
        snprintf(gap, sizeof gap, RECORD_OPENING "gap\",\"lines_lost\":%" PRIu64, disk->lines_lost);
    if (disk->fd >= 0 && !file_is_as_left(disk))
        close_file(disk);
    bool needs_header = disk->fd < 0 || *gap;
    enum disk_trouble trouble = disk->fd < 0 ? open_file(disk) : DISK_FINE;
    const uint64_t old_size = S_ISREG(disk->file.st_mode) ? (uint64_t)disk->file.st_size : 0;
    if (!trouble && old_size > 0 && old_size + sizeof gap + size > batch->limit_bytes) {
        trouble = begin_new_file(disk);
        needs_header = true;
    }
    if (trouble)
        return trouble;

    const off_t size_before = disk->file.st_size;
    const size_t skipped = *gap ? strlen(RESUME_OPENING) : needs_header ? 0 : (size_t)batch->header_size;
    if (append(disk, "\n", disk->torn) && append(disk, gap, strlen(gap)) &&
        append(disk, batch->text + skipped, size - skipped))
        return DISK_FINE;
    /* A full disk leaves no half line. Where that cannot be helped, the next header begins on a line of its own. */
    const int cause = errno;
    if (ftruncate(disk->fd, size_before) == 0)
        disk->torn = false;
    errno = cause;
    return DISK_CANNOT_WRITE;
}

static void take_batch(struct disk *disk, size_t size)
{
    const struct batch *const batch = &disk->batch;
    disk->lines_lost += batch->lines_lost;
    const enum disk_trouble trouble = store(disk, size);
    const struct receipt receipt = {trouble, errno};
    if (trouble) {
        close_file(disk);
        disk->lines_lost += count_lines(batch->text + batch->header_size, size - batch->header_size);
    } else {
        disk->lines_lost = 0;
    }
    send(disk->line, &receipt, sizeof receipt, MSG_NOSIGNAL);
}

static void *run(void *context)
{
    struct disk *const disk = context;
    for (;;) {
        const ssize_t got = recv(disk->line, &disk->batch, sizeof disk->batch, 0);
        /* If the other end was closed on unread receipts, that is reported once, ahead of the batches that are left. */
        if (got < 0 && (errno == ECONNRESET || errno == EINTR))
            continue;
        if (got <= 0)
            break;
        take_batch(disk, (size_t)got - offsetof(struct batch, text));
    }
    close_file(disk);
    const int line = disk->line;
    free(disk);
    close(line);
    return NULL;
}

int disk_start(const char *path)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &(int){QUEUE_BYTES}, sizeof(int));
    struct disk *const disk = xcalloc(1, sizeof *disk);
    disk->line = ends[1];
    disk->fd = -1;
    text_copy(disk->path, sizeof disk->path, path);

    pthread_t thread;
    const int failure = loop_start_thread(&thread, run, disk);
    if (!failure) {
        pthread_detach(thread);
        return ends[0];
    }
    close(ends[0]);
    close(ends[1]);
    free(disk);
    errno = failure;
    return -1;
}
