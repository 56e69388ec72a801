#include "daemon/radio/multicast/describe.h"

#include <arpa/inet.h>
#include <inttypes.h>
#include <sodium.h>
#include <stdlib.h>

#include "common/json.h"
#include "common/memory.h"
#include "common/option_format.h"
#include "common/units.h"
#include "daemon/radio/multicast/address.h"

#define REJECT_LISTED_S 600.0

static json_t *address_json(const struct in6_addr *address)
{
    char text[INET6_ADDRSTRLEN] = "";
    if (IN6_IS_ADDR_V4MAPPED(address))
        inet_ntop(AF_INET, &address->s6_addr32[3], text, sizeof text);
    else
        inet_ntop(AF_INET6, address, text, sizeof text);
    return json_string(text);
}

static json_t *id_json(uint64_t name_hash)
{
    return name_hash ? json_sprintf("%016" PRIx64, name_hash) : json_null();
}

static int louder_first(const void *a, const void *b)
{
    const struct roster_entry *const first = a, *const second = b;
    return (first->last.received_mw < second->last.received_mw) - (first->last.received_mw > second->last.received_mw);
}

static json_t *emitter_json(const struct roster_entry *entry, const struct link_table *links, double now_s)
{
    const char *const name = link_table_name(links, entry->name_hash);
    const struct position *const at = &entry->position;
    return json_pack("{si so so so so so so}", "band", entry->last.band, "power_dbm",
                     json_figure(to_db(entry->last.received_mw)), "age_s", json_figure(now_s - entry->last.time_s),
                     "address", address_json(&entry->last.source), "name", name ? json_text(name) : json_null(), "id",
                     id_json(entry->name_hash), "position",
                     name ? json_null() : json_pack("[fff]", at->x_m, at->y_m, at->z_m));
}

json_t *describe_heard(const struct roster *roster, const struct link_table *links, double now_s)
{
    struct roster_entry *const audible = xcalloc(roster->count + 1, sizeof *audible);
    size_t count = 0;
    for (uint32_t i = 0; i < roster->count; i++)
        if (roster->entries[i].expected)
            audible[count++] = roster->entries[i];
    qsort(audible, count, sizeof *audible, louder_first);
    json_t *const array = json_array();
    for (size_t i = 0; i < count && i < HEARD_LISTED_MAX; i++)
        json_array_append_new(array, emitter_json(&audible[i], links, now_s));
    free(audible);
    return array;
}

json_t *describe_rejected(const struct rejects *rejects, double now_s)
{
    json_t *const array = json_array();
    for (size_t i = 0; rejects->slots && i < REJECTS_MAX; i++) {
        const struct reject *const sender = &rejects->slots[i];
        if (sender->bursts && now_s - sender->heard_s < REJECT_LISTED_S)
            json_array_append_new(
                array, json_pack("{so so ss sI so}", "address", address_json(&sender->source), "id",
                                 id_json(sender->name_hash), "reason", rejection_names[sender->reason], "bursts",
                                 (json_int_t)sender->bursts, "age_s", json_figure(now_s - sender->heard_s)));
    }
    return array;
}

static json_t *key_json(const struct keyring *keyring, size_t index)
{
    const bool present = index < keyring->count && !sodium_is_zero(keyring->keys[index].bytes, KEY_BYTES);
    return json_string(present ? key_fingerprint(&keyring->keys[index]).text : "none");
}

/* One address has many spellings. */
static json_t *group_json(const struct multicast_config *config)
{
    const union address base = address_base(config);
    const struct in6_addr group = address_as_ipv6(&base);
    return address_json(&group);
}

json_t *describe_site(const struct antenna *antenna)
{
    static const char *const shared[] = {"multicast.port",      "multicast.cells",   "channel.path_loss_exponent",
                                         "channel.noise_floor", "channel.shadowing", "channel.seed",
                                         "channel.fading",      "channel.leakage",   "channel.range"};
    const struct config *const config = antenna->config;
    json_t *const site = json_pack("{so so so ss}", "key", key_json(&antenna->keyring, 0), "extra_key",
                                   key_json(&antenna->keyring, 1), "multicast.group", group_json(&config->multicast),
                                   "channel.links_file", *config->links_file ? "set" : "none");
    struct error never;
    for (size_t i = 0; i < ARRAY_LENGTH(shared); i++)
        json_object_set_new(site, shared[i], json_string(option_format(option_find(shared[i], &never), config).text));
    return site;
}
