/* The daemon's configuration, which ddfalab shares. common/options.c declares every key. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/allocator.h"
#include "common/bands.h"
#include "common/channel.h"
#include "common/error.h"
#include "common/window.h"

#define CLUSTER_NAME_SIZE 256
#define CONFIG_WORD_SIZE 64
#define CONFIG_TEXT_SIZE 1024

enum radio_type {
    RADIO_MULTICAST,
    RADIO_WIFI,
    RADIO_EXEC,
    RADIO_TYPES,
};

enum exec_unit {
    EXEC_UNIT_DBM,
    EXEC_UNIT_ED,
    EXEC_UNIT_PERCENT,
    EXEC_UNIT_BUSY,
};

enum wifi_cost {
    WIFI_COST_AIRTIME,
    WIFI_COST_POWER,
};

struct cluster_config {
    char name[CLUSTER_NAME_SIZE];
    struct band_list bands; /* empty: the radio chooses, which only Wi-Fi can */
    uint8_t initial_band;   /* 0: auto */
    uint8_t fallback_band;  /* for a start with neither an initial nor a saved band; 0: none */
    struct position position;
    double tx_power_dbm;
};

struct radio_config {
    enum radio_type type;
    bool dry_run;
    bool listen_only; /* no key, but "ddfad --once": a dry run that also sends nothing, perhaps beside a daemon */
};

struct multicast_config {
    char interface[CONFIG_WORD_SIZE];
    char group[CONFIG_WORD_SIZE];
    uint64_t port;
    uint64_t ttl;
    char key_file[CONFIG_TEXT_SIZE];
    char extra_key_file[CONFIG_TEXT_SIZE];
    double burst_interval_s;
    double dwell_s;
    bool cells;
};

struct daemon_config {
    char socket[CONFIG_TEXT_SIZE];
    char control_group[CONFIG_WORD_SIZE];
    char state_file[CONFIG_TEXT_SIZE];
    char record_file[CONFIG_TEXT_SIZE];
    double record_size_bytes;
    char metrics_listen[CONFIG_WORD_SIZE];
    char hook_command[CONFIG_TEXT_SIZE];
    double hook_timeout_s;
};

struct exec_config {
    char scan_command[CONFIG_TEXT_SIZE];
    char switch_command[CONFIG_TEXT_SIZE];
    char band_command[CONFIG_TEXT_SIZE];
    char frequencies[4 * CONFIG_TEXT_SIZE];
    enum exec_unit unit;
    double timeout_s;
    double switch_delay_s; /* 0: a switch is done when its command ends */
};

struct wifi_config {
    char interface[CONFIG_WORD_SIZE];
    char control_dir[CONFIG_TEXT_SIZE];
    char chanlist[CONFIG_TEXT_SIZE];
    enum wifi_cost cost;
    bool match_primary;
    bool radar_check;
    uint64_t channels_per_scan;
    uint64_t switch_beacons;
    uint64_t busy_kbit_per_s; /* 0: never wait for clients */
    double busy_wait_s;
};

struct config {
    struct cluster_config cluster;
    struct allocator_config allocator; /* for cluster.bands */
    double bias_db[BAND_NUMBERS];      /* by band number */
    double good_enough_busy_percent;   /* 0: off */
    struct window move_window;
    struct radio_config radio;
    struct channel channel;
    double floor_loss_db;
    char links_file[CONFIG_TEXT_SIZE];
    struct multicast_config multicast;
    struct daemon_config daemon;
    struct exec_config exec;
    struct wifi_config wifi;
    uint64_t given;       /* one bit for each row of the option table that was set outright */
    unsigned line_of[64]; /* where the file set each of them; 0 if it did not, or --set overrode it */
};

/* Where a configuration comes from: defaults, then the file, then each "section.key=value" in turn. */
struct config_source {
    const char *path; /* NULL: no file */
    const char *const *settings;
    size_t setting_count;
};

/* Reads all of it or fails. */
bool config_load(struct config *config, const struct config_source *source, struct error *error);

/* The same for text that is already in memory; source->path only names it in errors. */
bool config_load_text(struct config *config, const char *text, const struct config_source *source, struct error *error);

/* The allocator's part of it, for a radio that offers these bands. */
struct allocator_config config_allocator(const struct config *config, const struct band_list *bands);

/* Whether "section.key" was set outright. */
bool config_given(const struct config *config, const char *name);

/* The line of the file that set the "section.key" with which text begins, or 0. */
unsigned config_line_of(const struct config *config, const char *text);
