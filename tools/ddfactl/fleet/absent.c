/* Stands in for the rest of this folder in a build without libevent's HTTP client. */
#include "tools/ddfactl/ddfactl.h"

bool command_fleet(struct invocation *invocation, struct error *error)
{
    (void)invocation;
    return fail(error, "this ddfactl was built without \"fleet\"; run it on a PC, or configure with --enable-fleet");
}
