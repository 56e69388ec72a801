#include "common/json.h"
#include "common/text.h"
#include "common/timestamp.h"
#include "common/units.h"
#include "tools/ddfactl/ddfactl.h"
#include "tools/ddfactl/table.h"

/* end is "from" or "to". */
static void add_band(struct table *table, const json_t *move, const char *end)
{
    char power_key[16], busy_key[16];
    snprintf(power_key, sizeof power_key, "%s_dbm", end);
    snprintf(busy_key, sizeof busy_key, "%s_busy", end);
    const double band = json_get_figure(move, end), power_dbm = json_get_figure(move, power_key),
                 busy = json_get_figure(move, busy_key);
    if (isnan(band))
        table_add(table, "none");
    else if (!isnan(power_dbm))
        table_add(table, "%.0f (%.2f dBm)", band, power_dbm);
    else if (!isnan(busy))
        table_add(table, "%.0f (%.1f %% busy)", band, 100 * busy);
    else
        table_add(table, "%.0f", band);
}

static void print_moves(const json_t *reply)
{
    const json_t *const moves = json_object_get(reply, "moves");
    if (json_array_size(moves) == 0) {
        puts("No moves yet.");
        return;
    }
    struct table table = table_begin("lrlll", "when,age,from band,to band,why");
    const double now_s = moment_now().wall_s;
    size_t i = 0;
    const json_t *move = NULL;
    json_array_foreach (moves, i, move) {
        /* A daemon of release 0.1.0 gives neither the time nor the explanation. */
        const double age_s = json_get_figure(move, "age_s"), wall_s = json_get_figure(move, "time");
        const char *const explanation = json_get_text(move, "explanation");
        table_add_text(&table, format_date(isnan(wall_s) ? now_s - age_s : wall_s).text);
        table_add_text(&table, age_s >= 0 ? format_duration(age_s).text : "");
        add_band(&table, move, "from");
        add_band(&table, move, "to");
        table_add_text(&table, *explanation ? explanation : json_get_text(move, "cause"));
    }
    table_print(&table, stdout);
}

bool command_history(struct invocation *invocation, struct error *error)
{
    return daemon_show(invocation, print_moves, error);
}
