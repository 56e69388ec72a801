/* What is read from nl80211's messages. The numbers of the newer attributes are those of Linux 6.12. */
#include <criterion/criterion.h>
#include <linux/nl80211.h>
#include <math.h>
#include <netlink/msg.h>
#include <string.h>

#include "common/memory.h"
#include "daemon/radio/wifi/attributes.h"
#include "daemon/radio/wifi/interface.h"

TestSuite(wifi_kernel, .timeout = 20);

static struct attributes attributes_of(struct nl_msg *message)
{
    return (struct attributes){nlmsg_attrdata(nlmsg_hdr(message), 0), nlmsg_attrlen(nlmsg_hdr(message), 0)};
}

Test(wifi_kernel, reads_only_the_figures_that_a_survey_entry_has)
{
    struct nl_msg *const message = nlmsg_alloc();
    struct nlattr *const entry = nla_nest_start(message, NL80211_ATTR_SURVEY_INFO);
    struct survey survey;
    nla_put_u32(message, NL80211_SURVEY_INFO_FREQUENCY, 2437);
    nla_nest_end(message, entry);
    cr_assert(attributes_read_survey(attributes_of(message), 2, "", &survey));
    cr_assert(survey.channel == 6 && isnan(survey.noise_dbm) && isnan(survey.active_ms) && isnan(survey.busy_ms));

    nla_put_u8(message, NL80211_SURVEY_INFO_NOISE, 256 - 92);
    nla_put_u64(message, NL80211_SURVEY_INFO_TIME, 54995);
    nla_put_u8(message, NL80211_SURVEY_INFO_TIME_BUSY, 1);
    nla_nest_end(message, entry);
    cr_assert(attributes_read_survey(attributes_of(message), 2, "", &survey));
    cr_assert(survey.noise_dbm == -92 && survey.active_ms == 54995 && isnan(survey.busy_ms));
    nlmsg_free(message);
}

Test(wifi_kernel, reads_a_signal_with_or_without_a_unit)
{
    const struct {
        int32_t mbm;
        uint8_t unitless;
        double dbm;
    } cases[] = {{-6150, 0, -61.5}, {0, 60, -70}, {0, 0, NAN}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct nl_msg *const message = nlmsg_alloc();
        struct nlattr *const bss = nla_nest_start(message, NL80211_ATTR_BSS);
        nla_put(message, NL80211_BSS_BSSID, ADDRESS_BYTES, "abcdef");
        nla_put_u32(message, NL80211_BSS_FREQUENCY, 2412);
        nla_put_u32(message, NL80211_BSS_SEEN_MS_AGO, 1500);
        nla_put_s32(message, NL80211_BSS_SIGNAL_MBM, cases[i].mbm);
        nla_put_u8(message, NL80211_BSS_SIGNAL_UNSPEC, cases[i].unitless);
        nla_put(message, NL80211_BSS_INFORMATION_ELEMENTS, 6, ((const uint8_t[]){61, 4, 0, 5, 0, 0}));
        nla_nest_end(message, bss);
        struct network network;
        cr_assert(attributes_read_network(attributes_of(message), 2, &network));
        cr_assert(network.age_s == 1.5 && network.span.width_mhz == 40);
        cr_assert(isnan(cases[i].dbm) ? isnan(network.signal_dbm) : network.signal_dbm == cases[i].dbm);
        nlmsg_free(message);
    }
}

Test(wifi_kernel, only_the_newer_atheros_drivers_give_their_own_reception_as_all_reception)
{
    struct nl_msg *const message = nlmsg_alloc();
    struct nlattr *const entry = nla_nest_start(message, NL80211_ATTR_SURVEY_INFO);
    struct survey survey;
    nla_put_u32(message, NL80211_SURVEY_INFO_FREQUENCY, 2437);
    nla_put_u64(message, NL80211_SURVEY_INFO_TIME_TX, 30);
    nla_put_u64(message, NL80211_SURVEY_INFO_TIME_RX, 20);
    nla_nest_end(message, entry);
    const char *const drivers[] = {"ath10k_pci", "ath11k", "ath12k_pci", "ath9k", "mt7915e", ""};
    for (size_t i = 0; i < ARRAY_LENGTH(drivers); i++) {
        cr_assert(attributes_read_survey(attributes_of(message), 2, drivers[i], &survey));
        cr_expect(i < 3 ? survey.own_ms == 50 : isnan(survey.own_ms), "%s", drivers[i]);
    }

    nla_put_u64(message, NL80211_SURVEY_INFO_TIME_BSS_RX, 5);
    nla_nest_end(message, entry);
    cr_assert(attributes_read_survey(attributes_of(message), 2, "ath11k", &survey) && survey.own_ms == 35);
    nlmsg_free(message);
}

/* One wiphy whose two radios split 5 GHz between them. */
static struct device split_device(const struct own_interface *own)
{
    struct device device = {0};
    device.channels[36].enabled = device.channels[149].enabled = true;
    struct nl_msg *const message = nlmsg_alloc();
    struct nlattr *const radios = nla_nest_start(message, 331);
    for (uint32_t i = 0; i < 2; i++) {
        struct nlattr *const radio = nla_nest_start(message, (int)i);
        nla_put_u32(message, 1, i);
        struct nlattr *const range = nla_nest_start(message, 2);
        nla_put_u32(message, 1, i ? 5490000 : 5170000);
        nla_put_u32(message, 2, i ? 5895000 : 5330000);
        nla_nest_end(message, range);
        nla_nest_end(message, radio);
    }
    nla_nest_end(message, radios);
    attributes_read_device(attributes_of(message), 5, own, &device);
    nlmsg_free(message);
    return device;
}

/* An access point on wiphy 0. With a second frequency it has two links. */
static struct nl_msg *interface_on(uint32_t first_mhz, uint32_t second_mhz)
{
    struct nl_msg *const message = nlmsg_alloc();
    nla_put_u32(message, NL80211_ATTR_WIPHY, 0);
    nla_put_u32(message, NL80211_ATTR_IFTYPE, NL80211_IFTYPE_AP);
    nla_put_string(message, NL80211_ATTR_SSID, "net");
    if (!second_mhz) {
        nla_put_u32(message, NL80211_ATTR_WIPHY_FREQ, first_mhz);
        return message;
    }
    struct nlattr *const links = nla_nest_start(message, 312);
    for (uint8_t id = 0; id < 2; id++) {
        struct nlattr *const link = nla_nest_start(message, id + 1);
        nla_put_u8(message, 313, id);
        nla_put_u32(message, NL80211_ATTR_WIPHY_FREQ, id ? second_mhz : first_mhz);
        nla_nest_end(message, link);
    }
    nla_nest_end(message, links);
    return message;
}

Test(wifi_kernel, the_channels_and_interfaces_of_a_wiphys_other_radios_are_left_out)
{
    const struct own_interface own = {.frequency_mhz = 5745};
    const struct {
        uint32_t first_mhz, second_mhz;
        bool shares;
    } cases[] = {{5180, 0, false}, {2412, 0, false}, {5500, 0, true}, {2412, 5180, false}, {2412, 5745, true}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct device split = split_device(&own), single = {0};
        cr_assert(split.channels[149].enabled && !split.channels[36].enabled);
        struct nl_msg *const message = interface_on(cases[i].first_mhz, cases[i].second_mhz);
        attributes_read_interface(attributes_of(message), &own, &split);
        attributes_read_interface(attributes_of(message), &own, &single);
        cr_expect(split.interface_count == cases[i].shares && single.interface_count == 1, "case %zu", i);
        nlmsg_free(message);
    }
}

Test(wifi_kernel, finds_the_channel_of_one_link)
{
    struct nl_msg *const message = interface_on(5180, 5745);
    cr_expect_eq(attributes_read_own(attributes_of(message), 5, interface_link("wlan0_link1")).frequency_mhz, 5745);
    cr_expect_eq(attributes_read_own(attributes_of(message), 5, interface_link("wlan0")).frequency_mhz, 5180);
    cr_expect_eq(attributes_read_own(attributes_of(message), 2, NO_LINK).frequency_mhz, 0);
    cr_expect(interface_link("up_link") == NO_LINK && interface_link("a_link1x") == NO_LINK);
    cr_expect(interface_index("lo_link0") != 0 && interface_index("lo_link0") == interface_index("lo"));
    nlmsg_free(message);
}
