#include "tools/ddfalab/planning/assumptions.h"

#include "common/text.h"

#define ADD(list, ...) text_append((list)->sentences[(list)->count++], sizeof(list)->sentences[0], __VA_ARGS__)

struct subject {
    char text[48];
};

static struct subject subject(uint32_t count, uint32_t of)
{
    struct subject words = {""};
    if (count == of)
        text_append(words.text, sizeof words.text, "Every access point");
    else if (count == 1)
        text_append(words.text, sizeof words.text, "One access point");
    else
        text_append(words.text, sizeof words.text, "Each of %u access points", count);
    return words;
}

struct assumptions assumptions_list(const struct model *model, const struct config *config)
{
    struct assumptions list = {0};
    if (!model->air)
        return list;
    const struct site *const site = model->site;
    uint32_t no_width = 0, narrowed = 0, no_power = 0, with_load = 0;
    for (uint32_t i = 0; i < site->count; i++) {
        no_width += site->clusters[i].width_mhz == 0;
        narrowed += site->clusters[i].width_mhz > spread_form(&model->spread, i)->width_mhz;
        no_power += isnan(site->clusters[i].tx_power_dbm) != 0;
        with_load += site->clusters[i].idle > 0;
    }
    if (no_width > 0)
        ADD(&list, "%s is 20 MHz wide, for want of a width in the file.", subject(no_width, site->count).text);
    if (narrowed > 0)
        ADD(&list, "%s is narrower than the file says, since its channel cannot be that wide.",
            subject(narrowed, site->count).text);
    if (no_power > 0 && site_has_positions(site))
        ADD(&list, "%s sends at %g dBm, for want of a power in the file.%s", subject(no_power, site->count).text,
            config->cluster.tx_power_dbm,
            config_given(config, "cluster.tx_power") ? "" : " Most send far more: try --set cluster.tx_power=17dBm.");
    if (with_load == 0)
        ADD(&list, "Every access point always has something to send.");
    if (site_has_positions(site))
        ADD(&list, "Signals fade with distance by an exponent of %g (channel.path_loss_exponent)%s",
            model->channel.path_loss_exponent,
            model->channel.path_loss_exponent <= 2 ? "; indoors it is 3 to 4." : ".");
    if (site_has_positions(site) && site->has_floors)
        ADD(&list, "Each floor in between takes away %g dB (channel.floor_loss).", model->floor_loss_db);
    return list;
}
