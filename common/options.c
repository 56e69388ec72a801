#include "common/options.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"

#define FIELD(member) offsetof(struct config, member), sizeof(((struct config *)0)->member)
#define RANGE(low, high) .min = (low), .max = (high)
#define REAL_RADIOS(wifi, exec) .radio_fallback = {[RADIO_WIFI] = (wifi), [RADIO_EXEC] = (exec)}
#define DAY_S 86400.0

#define POLICY_NAME(constant, name) #name,
const char *const policy_names[] = {POLICIES(POLICY_NAME) NULL};
const char *const radio_type_names[] = {
    [RADIO_MULTICAST] = "multicast", [RADIO_WIFI] = "wifi", [RADIO_EXEC] = "exec", NULL};
static const char *const timing_names[] = {[TIMING_UNIFORM] = "uniform", [TIMING_POISSON] = "poisson", NULL};
static const char *const unit_names[] = {
    [EXEC_UNIT_DBM] = "dbm", [EXEC_UNIT_ED] = "ed", [EXEC_UNIT_PERCENT] = "percent", [EXEC_UNIT_BUSY] = "busy", NULL};
static const char *const cost_names[] = {[WIFI_COST_AIRTIME] = "airtime", [WIFI_COST_POWER] = "power", NULL};

const struct option_spec options[] = {
    {"cluster.name", FIELD(cluster.name), OPTION_TEXT, .fallback = ""},
    {"cluster.bands", FIELD(cluster.bands), OPTION_BANDS, "1, 2, 3, 4", REAL_RADIOS("auto", NULL), .zero_word = "auto"},
    {"cluster.initial_band", FIELD(cluster.initial_band), OPTION_BAND, "auto", .zero_word = "auto"},
    {"cluster.fallback_band", FIELD(cluster.fallback_band), OPTION_BAND, "none", .zero_word = "none"},
    {"cluster.position", FIELD(cluster.position), OPTION_POSITION, "0, 0", RANGE(-POSITION_LIMIT_M, POSITION_LIMIT_M)},
    {"cluster.tx_power", FIELD(cluster.tx_power_dbm), OPTION_POWER, "0dBm", RANGE(POWER_MIN_DBM, POWER_MAX_DBM)},

    {"allocator.policy", FIELD(allocator.policy), OPTION_CHOICE, "argmin", .choices = policy_names},
    {"allocator.scan_interval", FIELD(allocator.scan_interval_s), OPTION_DURATION, "1s", REAL_RADIOS("5min", "1min"),
     RANGE(1e-3, DAY_S)},
    {"allocator.max_scan_interval", FIELD(allocator.max_scan_interval_s), OPTION_DURATION, "auto",
     RANGE(1e-3, 7 * DAY_S), .zero_word = "auto"},
    {"allocator.backoff", FIELD(allocator.backoff_s), OPTION_DURATION, "250ms", REAL_RADIOS("1min", "15s"),
     RANGE(0, DAY_S)},
    {"allocator.margin", FIELD(allocator.margin_db), OPTION_DECIBELS, "0dB", RANGE(0, 60)},
    {"allocator.hold", FIELD(allocator.hold_s), OPTION_DURATION, "0s", REAL_RADIOS("1h", "10min"),
     RANGE(0, 366 * DAY_S)},
    {"allocator.move_window", FIELD(move_window), OPTION_WINDOW, "any", .zero_word = "any"},
    {"allocator.bias", FIELD(bias_db), OPTION_BIAS, "none", RANGE(-60, 60), .zero_word = "none"},
    {"allocator.good_enough", FIELD(allocator.good_enough), OPTION_POWER_MW, "off", RANGE(POWER_MIN_DBM, POWER_MAX_DBM),
     .zero_word = "off"},
    {"allocator.good_enough_busy", FIELD(good_enough_busy_percent), OPTION_PERCENT, "off", RANGE(0, 100),
     .zero_word = "off"},
    {"allocator.anneal_scans", FIELD(allocator.anneal_scans), OPTION_INTEGER, "200", RANGE(1, 1e6)},
    {"allocator.calm", FIELD(allocator.calm), OPTION_FLAG, .fallback = "yes"},
    {"allocator.timing", FIELD(allocator.timing), OPTION_CHOICE, "uniform", .choices = timing_names},

    {"radio.type", FIELD(radio.type), OPTION_CHOICE, "multicast", .choices = radio_type_names},
    {"radio.dry_run", FIELD(radio.dry_run), OPTION_FLAG, .fallback = "no"},

    {"channel.path_loss_exponent", FIELD(channel.path_loss_exponent), OPTION_NUMBER, "2", RANGE(1, 8)},
    {"channel.noise_floor", FIELD(channel.noise_floor_dbm), OPTION_POWER, "-95dBm",
     RANGE(POWER_MIN_DBM, POWER_MAX_DBM)},
    {"channel.shadowing", FIELD(channel.shadowing_db), OPTION_DECIBELS, "0dB", RANGE(0, 30)},
    {"channel.seed", FIELD(channel.seed), OPTION_INTEGER, "1", RANGE(0, 1e15)},
    {"channel.fading", FIELD(channel.fading_db), OPTION_DECIBELS, "0dB", RANGE(0, 30)},
    {"channel.leakage", FIELD(channel.leakage), OPTION_LEAKAGE, "none", .zero_word = "none"},
    {"channel.range", FIELD(channel.range_m), OPTION_DISTANCE, "none", RANGE(1, POSITION_LIMIT_M), .zero_word = "none"},
    {"channel.floor_loss", FIELD(floor_loss_db), OPTION_DECIBELS, "0dB", REAL_RADIOS("15dB", NULL), RANGE(0, 100)},
    {"channel.links_file", FIELD(links_file), OPTION_PATH, .fallback = ""},

    {"multicast.interface", FIELD(multicast.interface), OPTION_TEXT, .fallback = "lo"},
    {"multicast.group", FIELD(multicast.group), OPTION_GROUP, .fallback = "239.255.77.0"},
    {"multicast.port", FIELD(multicast.port), OPTION_INTEGER, "47700", RANGE(1, 65535)},
    {"multicast.ttl", FIELD(multicast.ttl), OPTION_INTEGER, "1", RANGE(0, 255)},
    {"multicast.key_file", FIELD(multicast.key_file), OPTION_PATH, .fallback = ""},
    {"multicast.extra_key_file", FIELD(multicast.extra_key_file), OPTION_PATH, .fallback = ""},
    {"multicast.burst_interval", FIELD(multicast.burst_interval_s), OPTION_DURATION, "50ms", RANGE(1e-3, 60)},
    {"multicast.dwell", FIELD(multicast.dwell_s), OPTION_DURATION, "150ms", RANGE(1e-3, 600)},
    {"multicast.cells", FIELD(multicast.cells), OPTION_FLAG, .fallback = "no"},

    {"daemon.socket", FIELD(daemon.socket), OPTION_PATH, .fallback = ""},
    {"daemon.control_group", FIELD(daemon.control_group), OPTION_TEXT, .fallback = ""},
    {"daemon.state_file", FIELD(daemon.state_file), OPTION_PATH, .fallback = ""},
    {"daemon.record_file", FIELD(daemon.record_file), OPTION_PATH, .fallback = ""},
    {"daemon.record_size", FIELD(daemon.record_size_bytes), OPTION_SIZE, "16MB", RANGE(1e5, 1e12)},
    {"daemon.metrics_listen", FIELD(daemon.metrics_listen), OPTION_TEXT, .fallback = ""},
    {"daemon.hook_command", FIELD(daemon.hook_command), OPTION_TEXT, .fallback = ""},
    {"daemon.hook_timeout", FIELD(daemon.hook_timeout_s), OPTION_DURATION, "5s", RANGE(1e-2, 600)},

    {"exec.scan_command", FIELD(exec.scan_command), OPTION_TEXT, .fallback = ""},
    {"exec.switch_command", FIELD(exec.switch_command), OPTION_TEXT, .fallback = ""},
    {"exec.band_command", FIELD(exec.band_command), OPTION_TEXT, .fallback = ""},
    {"exec.frequencies", FIELD(exec.frequencies), OPTION_TEXT, .fallback = ""},
    {"exec.unit", FIELD(exec.unit), OPTION_CHOICE, "dbm", .choices = unit_names},
    {"exec.switch_delay", FIELD(exec.switch_delay_s), OPTION_DURATION, "0s", RANGE(0, DAY_S)},
    {"exec.timeout", FIELD(exec.timeout_s), OPTION_DURATION, "30s", RANGE(1e-2, 3600)},

    {"wifi.interface", FIELD(wifi.interface), OPTION_TEXT, .fallback = ""},
    {"wifi.control_dir", FIELD(wifi.control_dir), OPTION_PATH, .fallback = "/run/hostapd"},
    {"wifi.chanlist", FIELD(wifi.chanlist), OPTION_TEXT, .fallback = ""},
    {"wifi.cost", FIELD(wifi.cost), OPTION_CHOICE, "airtime", .choices = cost_names},
    {"wifi.match_primary", FIELD(wifi.match_primary), OPTION_FLAG, .fallback = "yes"},
    {"wifi.radar_check", FIELD(wifi.radar_check), OPTION_FLAG, .fallback = "no"},
    {"wifi.channels_per_scan", FIELD(wifi.channels_per_scan), OPTION_INTEGER, "1", RANGE(1, 64)},
    {"wifi.switch_beacons", FIELD(wifi.switch_beacons), OPTION_INTEGER, "10", RANGE(1, 255)},
    {"wifi.busy_kbps", FIELD(wifi.busy_kbit_per_s), OPTION_INTEGER, "off", RANGE(1, 1e8), .zero_word = "off"},
    {"wifi.busy_wait", FIELD(wifi.busy_wait_s), OPTION_DURATION, "1h", RANGE(1, 7 * DAY_S)},
};

const size_t option_count = ARRAY_LENGTH(options);
static_assert(ARRAY_LENGTH(options) <= 64, "config.given has one bit for each option");

static const char *key_of(const char *name)
{
    const char *const dot = strrchr(name, '.');
    return dot ? dot + 1 : name;
}

/* The key weighs more than the section, so the right key under the wrong heading is found too. */
static const char *nearest_option(const char *name)
{
    const char *const key = key_of(name);
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < option_count; i++) {
        const char *const known = key_of(options[i].name);
        size_t key_distance = text_distance(key, known);
        if (key_distance > 2 && strlen(key) > 3 && (strstr(known, key) || strstr(key, known)))
            key_distance = 2;
        if (key_distance > strlen(key) / 3 + 1)
            continue;
        const size_t distance = 100 * key_distance + text_distance(name, options[i].name);
        if (distance < least) {
            least = distance;
            nearest = options[i].name;
        }
    }
    return nearest;
}

const struct option_spec *option_find(const char *name, struct error *error)
{
    char plain[2 * CONFIG_WORD_SIZE];
    text_copy(plain, sizeof plain, name);
    for (char *c = plain; *c; c++)
        *c = (char)(*c == '-' ? '_' : tolower((unsigned char)*c));
    for (size_t i = 0; i < option_count; i++)
        if (strcmp(plain, options[i].name) == 0)
            return &options[i];

    const char *const nearest = nearest_option(plain);
    if (nearest)
        error_format(error, "unknown key \"%.80s\"; did you mean %s?", name, nearest);
    else
        error_format(error, "unknown key \"%.80s\"; ddfad.conf(5) lists the keys", name);
    return NULL;
}

const struct option_spec *option_split(char *setting, const char **value, struct error *error)
{
    char *rest = setting;
    const char *const name = text_trim(strsep(&rest, "="));
    if (!rest) {
        error_format(error, "\"%.80s\" has no value; write section.key=value", name);
        return NULL;
    }
    *value = text_trim(rest);
    return option_find(name, error);
}
