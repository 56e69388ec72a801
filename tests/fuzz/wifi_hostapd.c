/* One datagram from hostapd. A status that is accepted must yield a sound plan and a whole command. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/radio/wifi/plan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_plan(const struct ap_mode *mode)
{
    struct device device = {0};
    for (size_t channel = 1; channel < BAND_NUMBERS; channel++)
        device.channels[channel].enabled = wifi_frequency_mhz(span_ghz(&mode->span), (uint8_t)channel);
    struct plan plan;
    static const struct config config;
    plan_make(&plan, &(struct plan_request){.mode = mode, .device = &device, .config = &config});
    assert(plan.visits.count <= BANDS_MAX && plan.visits.numbers[0] == mode->span.primary);
    for (size_t i = 0; i < plan.candidates.count; i++) {
        struct ap_mode moved = *mode;
        moved.span = plan.spans[plan.candidates.numbers[i]];
        const struct message_text command = message_format_switch(&moved, UINT8_MAX);
        assert(moved.span.width_mhz == mode->span.width_mhz && strlen(command.text) < sizeof command.text - 1);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *const message = strndup((const char *)data, size);
    struct ap_status status;
    struct error error;
    if (message_event(message) == AP_EVENT_NONE && message_parse_status(message, &status, &error)) {
        assert(status.beacon_interval_s > 0 && status.network_count <= OWN_NETWORKS_MAX);
        check_plan(&status.mode);
    }
    free(message);
    return 0;
}
