#include "common/json.h"
#include "common/units.h"
#include "tools/ddfactl/ddfactl.h"
#include "tools/ddfactl/table.h"

static void add_position(struct table *table, const json_t *position)
{
    const double x_m = json_number_value(json_array_get(position, 0));
    const double y_m = json_number_value(json_array_get(position, 1));
    const double z_m = json_number_value(json_array_get(position, 2));
    if (!json_is_array(position))
        table_add_text(table, "");
    else if (z_m == 0)
        table_add(table, "%.8g, %.8g", x_m, y_m);
    else
        table_add(table, "%.8g, %.8g, %.8g", x_m, y_m, z_m);
}

static void add_age(struct table *table, const json_t *entry)
{
    const double age_s = json_get_figure(entry, "age_s");
    table_add_text(table, isnan(age_s) ? "" : format_duration(round(age_s * 1000) / 1000).text);
}

static void print_transmitters(const json_t *entries)
{
    struct table table = table_begin("rrrrllll", "band,width,power,age,address,name,position,id");
    size_t i = 0;
    const json_t *entry = NULL;
    json_array_foreach (entries, i, entry) {
        table_add_figure(&table, json_get_figure(entry, "band"), 0, "");
        table_add_figure(&table, json_get_figure(entry, "width_mhz"), 0, " MHz");
        table_add_figure(&table, json_get_figure(entry, "power_dbm"), 1, " dBm");
        add_age(&table, entry);
        table_add_text(&table, json_get_text(entry, "address"));
        table_add_text(&table, json_get_text(entry, "name"));
        add_position(&table, json_object_get(entry, "position"));
        table_add_text(&table, json_get_text(entry, "id"));
    }
    table_print(&table, stdout);
}

static void print_rejected(const json_t *entries)
{
    struct table table = table_begin("llrrl", "address,reason,bursts,age,id");
    size_t i = 0;
    const json_t *entry = NULL;
    json_array_foreach (entries, i, entry) {
        table_add_text(&table, json_get_text(entry, "address"));
        table_add_text(&table, json_get_text(entry, "reason"));
        table_add_figure(&table, json_get_figure(entry, "bursts"), 0, "");
        add_age(&table, entry);
        table_add_text(&table, json_get_text(entry, "id"));
    }
    puts("\nRejected in the last ten minutes:");
    table_print(&table, stdout);
}

static void print_heard(const json_t *reply)
{
    const json_t *const heard = json_object_get(reply, "heard"), *const rejected = json_object_get(reply, "rejected");
    if (json_array_size(heard) > 0)
        print_transmitters(heard);
    else
        puts("No other transmitter has been heard.");
    if (json_get_figure(reply, "unlisted") > 0)
        printf("%.0f quieter ones are not listed.\n", json_get_figure(reply, "unlisted"));
    if (json_array_size(rejected) > 0)
        print_rejected(rejected);
}

bool command_heard(struct invocation *invocation, struct error *error)
{
    return daemon_show(invocation, print_heard, error);
}
