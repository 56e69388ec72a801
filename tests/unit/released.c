/* What releases wrote and offered that tests/system/released.sh cannot reach, as it has no Wi-Fi. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "common/json.h"
#include "common/memory.h"
#include "daemon/scan.h"
#include "daemon/service/metrics.h"
#include "daemon/state/file.h"

TestSuite(released, .timeout = 60);

static char *stored_path(const char *name)
{
    const char *const folder = getenv("DDFA_SOURCE");
    if (!folder)
        cr_skip_test("DDFA_SOURCE does not name the source tree; run \"make check\"");
    return xasprintf("%s/tests/released/%s", folder, name);
}

static char *stored_text(const char *name)
{
    struct error error;
    char *const path = stored_path(name), *const text = file_read_text(path, 1 << 20, &error);
    cr_assert_not_null(text, "%s", error.text);
    free(path);
    return text;
}

Test(released, a_state_file_keeps_its_last_move)
{
    char *const path = stored_path("23e0001/state.json");
    struct saved_state state;
    struct error error;
    cr_assert(state_load(path, &state, &error), "%s", error.text);
    cr_expect(saved_state_equal(
        &state, &(struct saved_state){.band = 3, .pin = 3, .last_move = {true, "9f2c", 1966.48099696, 1700000000}}));
    free(path);
}

static void expect_fields(const json_t *old, const json_t *new)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach ((json_t *)old, key, value)
        cr_expect(json_is_object(value) || json_equal(value, json_object_get(new, key)), "%s differs", key);
}

Test(released, airtime_has_its_fields_and_metrics)
{
    static struct scan scan;
    scan_init(&scan, SCAN_VALID);
    scan.unit = COST_AIRTIME;
    scan.power_mw[36] = 1e-6;
    scan.cost[36] = 2;
    scan.airtime[36] = (struct airtime){.cost = 2, .share = 0.5, .busy = 0.25, .neighbours = 3};
    json_t *const entry = scan_band_json(&scan, 36, 4), *const status = json_pack("{s[o]}", "bands", entry);

    char *const text = stored_text("23e0001/airtime.json");
    json_t *const stored = json_loads(text, 0, NULL);
    const json_t *const old = json_array_get(json_object_get(stored, "bands"), 0);
    cr_assert_eq(json_object_size(json_object_get(old, "airtime")), 4);
    expect_fields(old, entry);
    expect_fields(json_object_get(old, "airtime"), json_object_get(entry, "airtime"));

    char *const page = metrics_render(status), *const samples = stored_text("23e0001/airtime.prom");
    for (char *rest = samples, *line; (line = strsep(&rest, "\n"));)
        cr_expect_not_null(strstr(page, line), "no %s", line);
    free(samples);
    free(page);
    free(text);
    json_decref(stored);
    json_decref(status);
}
