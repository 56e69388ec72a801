/* The first two bytes are a part of the spectrum and a channel number; the rest is a beacon's information elements. */
#include <assert.h>

#include "daemon/radio/wifi/elements.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct span primary;
    if (size < 2 || !span_at(data[0], data[1], SUBCHANNEL_MHZ, 0, &primary))
        return 0;
    const struct span span = elements_span(data[0], data[1], data + 2, size - 2);
    const double load = elements_load(data + 2, size - 2);
    assert(!(load < 0 || load > 1));
    assert(elements_name(data + 2, size - 2).length <= NAME_BYTES_MAX);
    assert(!elements_forbid_40(data + 2, size - 2) || size >= 6);
    assert(span.primary == data[1] && span_overlap(&primary, &span) == 1);
    assert(span_overlap(&span, &span) == (span.second_centre_mhz ? 0.5 : 1));
    for (int i = 0; i < span_subchannel_count(&span); i++)
        assert(span_subchannel(&span, i));
    return 0;
}
