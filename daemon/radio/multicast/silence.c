#include "daemon/radio/multicast/silence.h"

#include <string.h>

static const char *const cures[REJECTIONS] = {
    [REJECTED_MALFORMED] = "they are not bursts, so another program may use this group and port",
    [REJECTED_VERSION] = "they come from a newer ddfad, so upgrade this one",
    [REJECTED_KEY] = "they carry another key, so give every cluster of the site the same multicast.key_file",
    [REJECTED_VALUES] = "they carry impossible positions or powers, so look for a faulty sender that has the key",
    [REJECTED_STALE] = "they are old, so something on the network replays them",
    [REJECTED_DESTINATION] = "they are for another address, so compare multicast.group and multicast.interface",
    [REJECTED_TOO_MANY] = "too many emitters were heard before, so split the site",
};

void silence_begin_scan(struct silence *silence, const struct burst_counters *counters)
{
    memcpy(silence->rejected, counters->rejected, sizeof silence->rejected);
}

/* The cure for the commonest rejection in this scan, or NULL if there was none. */
static const char *rejection_cure(const struct silence *silence, const struct burst_counters *counters)
{
    const char *cure = NULL;
    uint64_t most = 0;
    for (size_t i = 0; i < REJECTIONS; i++) {
        const uint64_t count = counters->rejected[i] - silence->rejected[i];
        if (count > most) {
            most = count;
            cure = cures[i];
        }
    }
    return cure;
}

void silence_end_scan(struct silence *silence, const struct burst_counters *counters, uint32_t heard,
                      const struct multicast_config *config, struct warnings *warnings)
{
    const char *const cure = heard == 0 ? rejection_cure(silence, counters) : NULL;
    const bool nothing = heard == 0 && !cure;
    if (heard > 0)
        silence->last_heard = heard;

    if (!cure)
        warnings_clear(warnings, "only_rejected");
    if (!nothing) {
        warnings_clear(warnings, "vanished");
        warnings_clear(warnings, "alone");
    }
    if (cure)
        warnings_raise(warnings, "only_rejected", "hearing only rejected bursts; %s", cure);
    else if (nothing && silence->last_heard > 0)
        warnings_raise(warnings, "vanished",
                       "everyone vanished at once (%u heard before); unless they were stopped, look for a new "
                       "firewall rule, or a snooping switch without an IGMP or MLD querier, which forgets members "
                       "after about 260 s",
                       silence->last_heard);
    else if (nothing)
        warnings_raise(warnings, "alone",
                       "no other cluster heard; if this one should not be alone, check that the others use group %s "
                       "and UDP port %u with %s, that interface %s reaches them, and that no firewall drops multicast",
                       config->group, (unsigned)config->port,
                       config->cells ? "multicast.cells on and the same channel.range" : "multicast.cells off",
                       config->interface);
}
