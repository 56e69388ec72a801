/* How long work tells its caller how far it has come. */
#pragma once

struct progress {
    void (*show)(void *context, const char *task, double share); /* share runs from 0 to 1 within each task */
    void *context;
};

/* progress may be NULL. */
static inline void progress_tell(const struct progress *progress, const char *task, double share)
{
    if (progress && progress->show)
        progress->show(progress->context, task, share);
}
