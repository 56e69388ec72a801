/* The clock of every deadline and span. It never jumps with the wall clock, and it stands still while the host is
 * suspended, as do libevent's timers and systemd's watchdog. */
#pragma once

#include <sys/time.h>

double clock_now_s(void);

/* A negative span becomes zero. */
struct timeval clock_timeval(double span_s);

/* Returns early on a signal. */
void clock_sleep(double span_s);
