#include "daemon/radio/wifi/hostapd.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/text.h"
#include "daemon/timer.h"

#define MESSAGE_MAX_BYTES 8192

/* Replies carry no mark of what they answer, so only one request is out at a time. */
enum request {
    REQUEST_NONE,
    REQUEST_ATTACH,
    REQUEST_VERSION,
    REQUEST_STATUS,
    REQUEST_COMMAND,
};

struct hostapd {
    struct event_base *base;
    const struct waits *waits;
    struct hostapd_events events;
    struct sockaddr_un address;
    int fd;
    struct event *reader;
    struct timer timer; /* the deadline of a request that is out, else the time of the next */
    enum request request;
    struct message_text command; /* waiting to be sent, unless empty */
    bool status_wanted;
    struct hostapd_news news;
};

static void disconnect(struct hostapd *self)
{
    if (self->reader)
        event_free(self->reader);
    if (self->fd >= 0) {
        send(self->fd, "DETACH", strlen("DETACH"), MSG_NOSIGNAL);
        close(self->fd);
    }
    self->reader = NULL;
    self->fd = -1;
    self->request = REQUEST_NONE;
    self->command.text[0] = '\0';
}

static void lose(struct hostapd *self, const char *cause, const char *cure)
{
    struct error error;
    error_format(&error, "cannot reach hostapd at %s: %s; %s", self->address.sun_path, cause, cure);
    disconnect(self);
    timer_set(&self->timer, clock_now_s() + self->waits->reconnect_s);
    self->events.lost(self->events.owner, &error);
}

static void lose_by_errno(struct hostapd *self)
{
    const int cause = errno;
    lose(self, strerror(cause),
         cause == EACCES || cause == EPERM
             ? "set ctrl_interface_group in hostapd.conf to a group of ddfad's, which is netdev under wifi.conf"
             : "start it, with ctrl_interface in hostapd.conf naming that folder");
}

static void send_request(struct hostapd *self, enum request request, const char *text)
{
    if (send(self->fd, text, strlen(text), MSG_NOSIGNAL) < 0) {
        lose_by_errno(self);
        return;
    }
    self->request = request;
    timer_set(&self->timer, clock_now_s() + self->waits->reply_s);
}

static void schedule(struct hostapd *self)
{
    if (self->request == REQUEST_NONE)
        timer_set(&self->timer, clock_now_s() + (self->status_wanted || *self->command.text ? 0 : self->waits->poll_s));
}

static void on_reply(struct hostapd *self, char *reply)
{
    const enum request request = self->request;
    if (request == REQUEST_ATTACH && strcmp(text_trim(reply), "OK") != 0) {
        lose(self, "it refused ATTACH", "check that this socket is hostapd's");
        return;
    }
    if (request == REQUEST_ATTACH) {
        send_request(self, REQUEST_VERSION, "GET version");
        return;
    }
    self->request = REQUEST_NONE;
    self->status_wanted = request != REQUEST_STATUS;
    schedule(self);
    if (request == REQUEST_STATUS) {
        const struct hostapd_news news = self->news;
        self->news.radar = self->news.radar_state = false;
        self->events.status(self->events.owner, reply, &news);
    } else if (request == REQUEST_VERSION) {
        text_printable(self->news.version, sizeof self->news.version, text_trim(reply));
    } else {
        self->events.answered(self->events.owner, text_trim(reply));
    }
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
    (void)what;
    struct hostapd *const self = context;
    char message[MESSAGE_MAX_BYTES];
    const ssize_t size = recv(fd, message, sizeof message - 1, 0);
    if (size < 0) {
        if (errno != EAGAIN && errno != EINTR)
            lose_by_errno(self);
        return;
    }
    message[size] = '\0';
    const enum ap_event event = message_event(message);
    if (event == AP_EVENT_NONE && self->request != REQUEST_NONE) {
        on_reply(self, message);
    } else if (event == AP_EVENT_EXITING) {
        lose(self, "it has stopped", "ddfad carries on when it is back");
    } else if (event == AP_EVENT_SWITCH_BEGUN) {
        self->news.announcing = true;
    } else if (event == AP_EVENT_SWITCH_ENDED) {
        self->news.announcing = false;
        hostapd_refresh(self);
    } else if (event == AP_EVENT_RADAR || event == AP_EVENT_RADAR_STATE) {
        self->news.radar |= event == AP_EVENT_RADAR;
        self->news.radar_state = true;
        hostapd_refresh(self);
    }
}

static bool connect_socket(struct hostapd *self)
{
    /* An address with no name has the kernel pick an abstract one, which needs no folder that both sides can see. */
    const struct sockaddr_un own = {.sun_family = AF_UNIX};
    self->fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (self->fd < 0 || bind(self->fd, (const struct sockaddr *)&own, sizeof own.sun_family) < 0 ||
        connect(self->fd, (const struct sockaddr *)&self->address, sizeof self->address) < 0)
        return false;

    /* A switch may be under way that began before anyone here was listening. */
    self->news = (struct hostapd_news){.announcing = true};
    self->reader = event_new(self->base, self->fd, EV_READ | EV_PERSIST, on_readable, self);
    return self->reader && event_add(self->reader, NULL) == 0;
}

static void on_timer(void *owner)
{
    struct hostapd *const self = owner;
    if (self->request != REQUEST_NONE) {
        /* With a new socket, a late reply cannot pass for the answer to the next request. */
        lose(self, "it does not answer", "check that it is running, in the same network namespace as ddfad");
    } else if (self->fd < 0) {
        if (connect_socket(self))
            send_request(self, REQUEST_ATTACH, "ATTACH");
        else
            lose_by_errno(self);
    } else if (*self->command.text) {
        const struct message_text command = self->command;
        self->command.text[0] = '\0';
        send_request(self, REQUEST_COMMAND, command.text);
    } else {
        send_request(self, REQUEST_STATUS, "STATUS");
    }
}

void hostapd_refresh(struct hostapd *self)
{
    self->status_wanted = true;
    schedule(self);
}

void hostapd_command(struct hostapd *self, const struct message_text *command)
{
    self->command = *command;
    schedule(self);
}

struct hostapd *hostapd_create(struct event_base *base, const char *path, const struct waits *waits,
                               const struct hostapd_events *events)
{
    struct hostapd *const self = xcalloc(1, sizeof *self);
    *self = (struct hostapd){.base = base, .waits = waits, .events = *events, .address.sun_family = AF_UNIX, .fd = -1};
    text_copy(self->address.sun_path, sizeof self->address.sun_path, path);
    timer_open(&self->timer, base, on_timer, self);
    hostapd_refresh(self);
    return self;
}

void hostapd_destroy(struct hostapd *self)
{
    disconnect(self);
    timer_close(&self->timer);
    free(self);
}
