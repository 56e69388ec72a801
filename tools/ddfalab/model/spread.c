#include "tools/ddfalab/model/spread.h"

#include <assert.h>
#include <stdlib.h>

#include "common/memory.h"

/* Four parts, with none among them, times five widths and three sides. */
#define FORMS_MAX 60
/* Numbers that are no Wi-Fi channel get frequencies of their own, far from all real ones and as far apart. */
#define NOWHERE_MHZ 10000
#define STEP_MHZ 5

struct builder {
    const struct band_list *bands, *all_bands;
    struct spread spread;
    uint8_t form_count;
    struct span stretches[STRETCHES_MAX];
};

/* 6 GHz reuses the others' numbers, so a list can fit two parts. It then means the one that has more of the radios. */
static uint8_t common_ghz(const struct site *site, const struct band_list *bands)
{
    static const uint8_t parts[] = {2, 5, 6};
    uint8_t best = 0;
    uint32_t most = 0;
    for (const uint8_t *ghz = parts; ghz < parts + ARRAY_LENGTH(parts); ghz++) {
        bool fits = true;
        for (uint8_t band = 0; band < bands->count; band++)
            fits &= wifi_frequency_mhz(*ghz, bands->numbers[band]) != 0;
        uint32_t radios = 0;
        for (uint32_t i = 0; fits && i < site->count; i++)
            radios += site->clusters[i].ghz == *ghz;
        if (fits && (!best || radios > most)) {
            best = *ghz;
            most = radios;
        }
    }
    return best;
}

/* The widest span up to the form's width that the standard has there, on the form's side if it can be. */
static struct span widest_span(const struct form *form, uint8_t ghz, uint8_t number)
{
    const int side = form->side ? form->side : 1;
    struct span span;
    for (int width_mhz = form->width_mhz; ghz && width_mhz >= SUBCHANNEL_MHZ; width_mhz /= 2)
        if (span_at(ghz, number, width_mhz, side, &span) || span_at(ghz, number, width_mhz, -side, &span))
            return span;
    return (struct span){.primary = number, .centre_mhz = NOWHERE_MHZ + STEP_MHZ * number, .width_mhz = SUBCHANNEL_MHZ};
}

static uint8_t find_stretch(struct builder *builder, const struct span *span)
{
    uint8_t index = 0;
    while (index < builder->spread.stretch_count && (builder->stretches[index].centre_mhz != span->centre_mhz ||
                                                     builder->stretches[index].width_mhz != span->width_mhz))
        index++;
    if (index == builder->spread.stretch_count) {
        /* The standard has 190 spans, and there are at most 64 other numbers. */
        assert(index < STRETCHES_MAX);
        builder->stretches[builder->spread.stretch_count++] = *span;
    }
    return index;
}

static uint8_t find_form(struct builder *builder, uint8_t ghz, uint16_t width_mhz, int8_t side)
{
    struct form *const forms = builder->spread.forms;
    for (uint8_t index = 0; index < builder->form_count; index++)
        if (forms[index].ghz == ghz && forms[index].width_mhz == width_mhz && forms[index].side == side)
            return index;
    assert(builder->form_count < FORMS_MAX);
    struct form *const form = &forms[builder->form_count];
    *form = (struct form){.ghz = ghz, .width_mhz = width_mhz, .side = side};
    for (uint8_t band = 0; band < builder->all_bands->count; band++) {
        const uint8_t number = builder->all_bands->numbers[band], listed_ghz = builder->spread.ghz[band];
        form->span[band] = widest_span(form, ghz && wifi_frequency_mhz(ghz, number) ? ghz : listed_ghz, number);
        form->stretch[band] = find_stretch(builder, &form->span[band]);
        if (band < builder->bands->count && (!ghz || ghz == listed_ghz) && form->span[band].width_mhz == width_mhz)
            form->allowed |= (uint64_t)1 << band;
    }
    return builder->form_count++;
}

/* A radio keeps the width that it really has on today's channel. Without one, it takes what some band can give it. */
static uint8_t form_of_cluster(struct builder *builder, const struct cluster *cluster)
{
    const uint8_t given = band_list_index(builder->all_bands, cluster->band);
    const uint8_t ghz = cluster->ghz || given == NO_BAND ? cluster->ghz : builder->spread.ghz[given];
    const struct form *const forms = builder->spread.forms;
    uint16_t width_mhz = cluster->width_mhz ? cluster->width_mhz : SUBCHANNEL_MHZ;
    for (;; width_mhz /= 2) {
        const uint8_t index = find_form(builder, ghz, width_mhz, cluster->side);
        if (width_mhz <= SUBCHANNEL_MHZ ||
            (given == NO_BAND ? forms[index].allowed != 0 : forms[index].span[given].width_mhz == width_mhz))
            return index;
    }
}

/* A channel.leakage that was given replaces the overlap of 20 MHz channels. */
static double wifi_coupling(const struct config *config, const struct span *sent, const struct span *heard)
{
    if (sent->width_mhz == SUBCHANNEL_MHZ && heard->width_mhz == SUBCHANNEL_MHZ && span_ghz(sent) == span_ghz(heard) &&
        config_given(config, "channel.leakage"))
        return channel_coupling(&config->channel, sent->primary, heard->primary);
    return span_overlap(sent, heard);
}

static void place_wifi(struct builder *builder, const struct site *site, uint32_t emitter_count)
{
    struct spread *const spread = &builder->spread;
    const uint8_t ghz = common_ghz(site, builder->bands);
    for (uint8_t band = 0; band < builder->all_bands->count; band++) {
        const uint8_t number = builder->all_bands->numbers[band];
        spread->ghz[band] = ghz && wifi_frequency_mhz(ghz, number) ? ghz : wifi_usual_ghz(number);
    }
    spread->forms = xcalloc(FORMS_MAX, sizeof *spread->forms);
    spread->form_of = xcalloc(emitter_count, 1);
    find_form(builder, 0, SUBCHANNEL_MHZ, 0);
    for (uint32_t cluster = 0; cluster < site->count; cluster++)
        spread->form_of[cluster] = form_of_cluster(builder, &site->clusters[cluster]);
}

static void place_plainly(struct builder *builder)
{
    struct form *const form = builder->spread.forms = xcalloc(1, sizeof *form);
    builder->spread.stretch_count = builder->all_bands->count;
    for (uint8_t band = 0; band < builder->all_bands->count; band++) {
        form->stretch[band] = band;
        form->allowed |= (uint64_t)(band < builder->bands->count) << band;
    }
}

struct spread spread_create(const struct site *site, const struct config *config, const struct band_list *all_bands,
                            uint32_t emitter_count)
{
    struct builder builder = {.bands = &config->cluster.bands, .all_bands = all_bands};
    struct spread *const spread = &builder.spread;
    const bool wifi = config->radio.type == RADIO_WIFI;
    if (wifi)
        place_wifi(&builder, site, emitter_count);
    else
        place_plainly(&builder);

    const size_t count = spread->stretch_count;
    spread->coupling = xcalloc(count * count, sizeof *spread->coupling);
    for (size_t sent = 0; sent < count; sent++) {
        for (size_t heard = 0; heard < count; heard++) {
            const double share =
                wifi ? wifi_coupling(config, &builder.stretches[sent], &builder.stretches[heard])
                     : channel_coupling(&config->channel, all_bands->numbers[sent], all_bands->numbers[heard]);
            spread->coupling[sent * count + heard] = share;
            spread->overlaps |= sent != heard && share > 0;
        }
    }
    return *spread;
}

void spread_free(struct spread *spread)
{
    free(spread->forms);
    free(spread->form_of);
    free(spread->coupling);
}
