/* How each emitter spreads its power over the spectrum on each band. Where the radios are Wi-Fi, that depends on its
 * width and its part of the spectrum as well as on the band, which is its primary channel. What it covers is a stretch:
 * at 80 MHz, the bands 36 to 48 all give the same one. For other radios, each band is a stretch of the same index. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/config.h"
#include "common/wifi/spectrum.h"
#include "tools/ddfalab/sites/site.h"

#define STRETCHES_MAX NO_BAND

/* What the radios of one width and one part of the spectrum have in common. The arrays are by band index. */
struct form {
    uint8_t ghz; /* 0: it is in whichever part its band is */
    uint16_t width_mhz;
    int8_t side;
    uint64_t allowed; /* a bit for each band that it may choose */
    uint8_t stretch[BANDS_MAX];
    struct span span[BANDS_MAX]; /* narrowed where its width does not fit */
};

struct spread {
    uint8_t ghz[BANDS_MAX]; /* the part of the spectrum of each band; 0 for what is no Wi-Fi channel */
    struct form *forms;     /* the first is that of an interferer: 20 MHz wide, and in any part */
    uint8_t *form_of;       /* by emitter; NULL if all have the first */
    uint8_t stretch_count;
    double *coupling; /* [sent * stretch_count + heard] */
    bool overlaps;    /* some stretch reaches into another */
};

/* all_bands starts with cluster.bands. */
struct spread spread_create(const struct site *site, const struct config *config, const struct band_list *all_bands,
                            uint32_t emitter_count);
void spread_free(struct spread *spread);

static inline const struct form *spread_form(const struct spread *spread, uint32_t emitter)
{
    return &spread->forms[spread->form_of ? spread->form_of[emitter] : 0];
}

/* NO_BAND for a silent emitter. */
static inline uint8_t spread_stretch(const struct spread *spread, uint32_t emitter, uint8_t band)
{
    return band == NO_BAND ? NO_BAND : spread_form(spread, emitter)->stretch[band];
}

/* The share of the power sent on one stretch that falls within another; 0 if either is NO_BAND. */
static inline double spread_coupling(const struct spread *spread, uint8_t sent, uint8_t heard)
{
    return sent == NO_BAND || heard == NO_BAND ? 0 : spread->coupling[sent * spread->stretch_count + heard];
}
