#include "daemon/radio/wifi/elements.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ID_SSID 0
#define ID_BSS_LOAD 11
#define ID_HT_CAPABILITIES 45
#define ID_HT_OPERATION 61
#define ID_VHT_OPERATION 192
#define ID_EXTENSION 255
#define EXTENSION_HE_OPERATION 36
#define EXTENSION_EHT_OPERATION 106

/* Two bytes of stations, and the utilisation in 255ths. */
#define LOAD_BYTES_READ 3

#define CAPABILITIES_BYTES_READ 2
#define CAPABILITIES_40_INTOLERANT 0x40

#define HT_BYTES_READ 4
#define HT_SECONDARY_MASK 3
#define HT_SECONDARY_ABOVE 1
#define HT_SECONDARY_BELOW 3
#define HT_ANY_WIDTH 4

#define VHT_BYTES_READ 3
#define VHT_WIDTH_80_OR_MORE 1
#define VHT_WIDTH_160 2
#define VHT_WIDTH_80_PLUS_80 3

/* Counted from the extension's id. The optional parts follow in the order of their flags. */
#define HE_FLAGS_OFFSET 2
#define HE_FLAG_HAS_VHT 0x40
#define HE_FLAG_COHOSTED 0x80
#define HE_MORE_FLAG_HAS_6GHZ 0x02
#define HE_OPTIONS_OFFSET 7
#define HE_WIDTH_MASK 3
#define EHT_FLAG_HAS_WIDTH 0x01
#define EHT_WIDTH_OFFSET 6
#define EHT_WIDTH_MASK 7
#define EHT_WIDTH_CODE_MAX 4
#define SEGMENTS_BYTES_READ 3

/* vht, he and eht each point at a width and two segments. */
struct elements {
    const uint8_t *name, *load, *capabilities, *ht, *vht, *he, *eht;
    uint8_t name_length;
};

static void find_in_extension(struct elements *found, const uint8_t *body, size_t length)
{
    if (length >= EHT_WIDTH_OFFSET + SEGMENTS_BYTES_READ && body[0] == EXTENSION_EHT_OPERATION &&
        body[1] & EHT_FLAG_HAS_WIDTH)
        found->eht = body + EHT_WIDTH_OFFSET;
    if (length < HE_OPTIONS_OFFSET + VHT_BYTES_READ || body[0] != EXTENSION_HE_OPERATION)
        return;
    size_t at = HE_OPTIONS_OFFSET;
    if (body[HE_FLAGS_OFFSET] & HE_FLAG_HAS_VHT) {
        found->vht = body + at;
        at += VHT_BYTES_READ;
    }
    /* The information for 6 GHz begins with the primary channel. */
    at += body[HE_FLAGS_OFFSET] & HE_FLAG_COHOSTED ? 2 : 1;
    if (body[HE_FLAGS_OFFSET + 1] & HE_MORE_FLAG_HAS_6GHZ && at + SEGMENTS_BYTES_READ <= length)
        found->he = body + at;
}

static struct elements find_elements(const uint8_t *bytes, size_t size)
{
    struct elements found = {0};
    for (size_t at = 0; at + 2 <= size && bytes[at + 1] <= size - at - 2; at += 2 + (size_t)bytes[at + 1]) {
        const uint8_t id = bytes[at];
        const uint8_t length = bytes[at + 1];
        const uint8_t *const body = bytes + at + 2;
        if (id == ID_SSID && !found.name && length <= NAME_BYTES_MAX) {
            found.name = body;
            found.name_length = length;
        }
        if (id == ID_BSS_LOAD && length >= LOAD_BYTES_READ)
            found.load = body;
        else if (id == ID_HT_CAPABILITIES && length >= CAPABILITIES_BYTES_READ)
            found.capabilities = body;
        else if (id == ID_HT_OPERATION && length >= HT_BYTES_READ)
            found.ht = body;
        else if (id == ID_VHT_OPERATION && length >= VHT_BYTES_READ)
            found.vht = body;
        else if (id == ID_EXTENSION)
            find_in_extension(&found, body, length);
    }
    return found;
}

/* Takes the block of that width around the primary channel, if segment names its centre. */
static bool widen(struct span *span, int width_mhz, int segment)
{
    return width_mhz >= span->width_mhz && span_around(span_ghz(span), span->primary, width_mhz, segment, span);
}

/* first is the centre of the primary 80 MHz, and second that of 160 MHz or of another 80. */
static void widen_by_segments(struct span *span, int first, int second)
{
    struct span other;
    if (widen(span, 80, first) && !widen(span, 160, second) && abs(second - first) > 16 &&
        span_around(span_ghz(span), (uint8_t)(second + 2), 80, second, &other))
        span->second_centre_mhz = other.centre_mhz;
}

static void widen_by_vht(struct span *span, const uint8_t *vht, const uint8_t *ht)
{
    if (vht[0] == VHT_WIDTH_160)
        widen(span, 160, vht[1]);
    /* A radio that has fewer streams at 160 MHz gives the second segment in its HT element instead. */
    if (vht[0] == VHT_WIDTH_80_OR_MORE || vht[0] == VHT_WIDTH_80_PLUS_80)
        widen_by_segments(span, vht[1], vht[2] ? vht[2] : (ht[2] >> 5 | ht[3] << 3) & 0xff);
}

struct span elements_span(uint8_t ghz, uint8_t primary, const uint8_t *bytes, size_t size)
{
    const struct elements found = find_elements(bytes, size);
    const int offset = found.ht && found.ht[1] & HT_ANY_WIDTH ? found.ht[1] & HT_SECONDARY_MASK : 0;
    const int secondary = (offset == HT_SECONDARY_ABOVE) - (offset == HT_SECONDARY_BELOW);
    struct span span;
    if (!secondary || !span_at(ghz, primary, 40, secondary, &span))
        span_at(ghz, primary, SUBCHANNEL_MHZ, 0, &span);
    else if (found.vht)
        widen_by_vht(&span, found.vht, found.ht);

    if (found.he && ghz == 6) {
        const int width_mhz = SUBCHANNEL_MHZ << (found.he[0] & HE_WIDTH_MASK);
        if (!widen(&span, width_mhz, found.he[1]) && width_mhz == 160)
            widen_by_segments(&span, found.he[1], found.he[2]);
    }
    if (found.eht && (found.eht[0] & EHT_WIDTH_MASK) <= EHT_WIDTH_CODE_MAX) {
        const int width_mhz = SUBCHANNEL_MHZ << (found.eht[0] & EHT_WIDTH_MASK);
        widen(&span, width_mhz, found.eht[width_mhz >= 160 ? 2 : 1]);
    }
    return span;
}

double elements_load(const uint8_t *bytes, size_t size)
{
    const uint8_t *const load = find_elements(bytes, size).load;
    if (!load)
        return NAN;
    return load[0] || load[1] ? load[2] / (double)UINT8_MAX : 0;
}

struct network_name elements_name(const uint8_t *bytes, size_t size)
{
    const struct elements found = find_elements(bytes, size);
    struct network_name name = {0};
    if (found.name)
        memcpy(name.bytes, found.name, found.name_length);
    /* A hidden network may send as many zeros as its name has bytes. */
    for (size_t i = 0; i < found.name_length; i++)
        if (name.bytes[i])
            name.length = found.name_length;
    return name;
}

bool elements_forbid_40(const uint8_t *bytes, size_t size)
{
    const uint8_t *const capabilities = find_elements(bytes, size).capabilities;
    return capabilities && capabilities[1] & CAPABILITIES_40_INTOLERANT;
}
