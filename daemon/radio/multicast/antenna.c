#include "daemon/radio/multicast/antenna.h"

#include <errno.h>
#include <sodium.h>
#include <string.h>
#include <unistd.h>

#include "common/log.h"
#include "common/text.h"
#include "common/units.h"
#include "daemon/radio/multicast/groups.h"

static bool names_a_key(const char *path)
{
    return *path && strcmp(path, "none") != 0;
}

/* The file exists only while the key is being changed, so the configuration may name it all the time. */
static bool has_extra_key(const struct multicast_config *config)
{
    if (!names_a_key(config->extra_key_file))
        return false;
    if (access(config->extra_key_file, F_OK) == 0 || errno != ENOENT)
        return true;
    log_info("multicast.extra_key_file = %s does not exist, so no second key is accepted", config->extra_key_file);
    return false;
}

/* Without a key file the key is all zeros: tags then guard against accidents only. */
static bool load_keys(struct keyring *keyring, const struct multicast_config *config, struct error *error)
{
    if (!*config->key_file && strcmp(config->interface, "lo") != 0)
        return fail(error,
                    "multicast.interface = %s needs multicast.key_file, or anyone on that network could steer this "
                    "cluster; make a key with \"ddfactl genkey\", or set multicast.key_file = none",
                    config->interface);
    keyring->count = has_extra_key(config) ? 2 : 1;
    if (names_a_key(config->key_file) && !key_load(config->key_file, &keyring->keys[0], error))
        return fail_in(error, "multicast.key_file");
    if (keyring->count == 2 && !key_load(config->extra_key_file, &keyring->keys[1], error))
        return fail_in(error, "multicast.extra_key_file");
    return true;
}

bool antenna_open(struct antenna *antenna, const struct config *config, struct error *error)
{
    const struct cluster_config *const cluster = &config->cluster;
    *antenna = (struct antenna){
        .config = config,
        .own.emitter = {channel_name_hash(cluster->name), cluster->position, from_db(cluster->tx_power_dbm)},
        .own.names_band = config->multicast.cells,
    };
    randombytes_buf(&antenna->own.nonce, sizeof antenna->own.nonce);
    if (load_keys(&antenna->keyring, &config->multicast, error) &&
        (!*config->links_file || link_table_load(&antenna->links, config->links_file, cluster->name, error) ||
         fail_in(error, "channel.links_file")))
        return true;
    antenna_close(antenna);
    return false;
}

void antenna_close(struct antenna *antenna)
{
    sodium_memzero(&antenna->keyring, sizeof antenna->keyring);
    link_table_free(&antenna->links);
    rejects_free(&antenna->rejects);
}

static double received_mw(const struct antenna *antenna, const struct emitter *sender)
{
    const struct config *const config = antenna->config;
    return sender->power_mw * (*config->links_file ? link_table_gain(&antenna->links, sender->name_hash)
                                                   : channel_gain(&config->channel, sender, &antenna->own.emitter));
}

bool antenna_is_deaf(const struct antenna *antenna, struct error *error)
{
    const struct config *const config = antenna->config;
    const char *const similar = antenna->links.similar_name;
    if (!*config->links_file || antenna->links.count > 0)
        return false;
    error_format(error, "channel.links_file has no row whose dst is \"%.80s\", so this cluster measures nothing; ",
                 config->cluster.name);
    if (*similar)
        text_append(error->text, sizeof error->text, "it has \"%s\", so ", similar);
    text_append(error->text, sizeof error->text, "correct cluster.name or %s", config->links_file);
    return true;
}

enum reception antenna_receive(struct antenna *antenna, const struct datagram *datagram, struct roster *roster,
                               struct burst_counters *counters)
{
    const uint8_t band = datagram->group < FIRST_CELL_GROUP ? (uint8_t)datagram->group
                                                            : burst_named_band(datagram->bytes, datagram->size);
    struct burst burst;
    enum rejection rejection = REJECTED_DESTINATION;
    const bool authentic =
        band && burst_decode(datagram->bytes, datagram->size, band, &antenna->keyring, &burst, &rejection);
    /* The nonce alone decides, so that our echoes are still ours after a reload has changed the name. */
    if (authentic && burst.nonce == antenna->own.nonce)
        return RECEIVED_ECHO;
    if (authentic && antenna->config->radio.listen_only && burst.emitter.name_hash == antenna->own.emitter.name_hash) {
        antenna->twin_band = band;
        return RECEIVED_ECHO;
    }
    const struct arrival arrival = {authentic ? received_mw(antenna, &burst.emitter) : 0, datagram->time_s,
                                    datagram->source, band};
    if (!authentic || !roster_hear(roster, &burst, &arrival, &rejection)) {
        rejects_note(&antenna->rejects, datagram, rejection);
        counters->rejected[rejection]++;
        return RECEIVED_NOTHING;
    }
    counters->received++;
    return datagram->group == group_to_send(antenna->config, burst.emitter.position, band) ? RECEIVED_BURST
                                                                                           : RECEIVED_STRAY;
}
