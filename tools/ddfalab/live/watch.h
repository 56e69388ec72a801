/* Waits for what a live site has to say: the daemons' "watch" streams, their deaths, and signals to stop. */
#pragma once

#include <signal.h>
#include <stdbool.h>

#include "tools/ddfalab/live/fleet.h"
#include "tools/ddfalab/live/tally.h"

struct watch {
    struct fleet *fleet;
    struct tally *tally;
    struct control *streams; /* by emitter */
    bool *answered;
    int poller, signals;
    sigset_t mask_before;
    bool death_untold; /* one SIGCHLD may stand for several */
    bool interrupted;  /* by SIGINT, SIGTERM or SIGHUP */
};

/* From here on those signals only set interrupted. Either way the watch is for watch_close. */
bool watch_open(struct watch *watch, struct fleet *fleet, struct tally *tally, struct error *error);
void watch_close(struct watch *watch);

/* Gives the signals their usual effect back for a while, or takes them over again. */
void watch_hold_signals(const struct watch *watch, bool held);

/* Waits until a daemon that was just started has answered, or for a signal. A cluster's reports then go to the tally.
 */
bool watch_attach(struct watch *watch, uint32_t daemon, struct error *error);

/* Stops reading reports; deaths and signals are still noticed. */
void watch_detach_all(struct watch *watch);

/* Takes in what arrives first, or returns at until_s, on clock_now_s. Fails when a daemon dies, hangs up or cannot
 * scan. */
bool watch_wait(struct watch *watch, double until_s, struct error *error);

/* After a failure to talk to a daemon: if the cause is its death, error tells that instead. Returns false. */
bool watch_blame(struct watch *watch, uint32_t daemon, struct error *error);
