#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "daemon/service/listen_address.h"
#include "daemon/service/metrics.h"

TestSuite(service_metrics, .timeout = 30);

/* The status is JSON with ' for ". The samples are the page without its comments. */
static void expect_samples(const char *quoted_status, const char *expected)
{
    char *const text = xstrdup(quoted_status);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    json_t *const status = json_loads(text, 0, NULL);
    cr_assert_not_null(status, "%s", text);
    char *const page = metrics_render(status);
    for (char *comment = page; (comment = strstr(comment, "# "));) {
        const char *const rest = strchr(comment, '\n') + 1;
        memmove(comment, rest, strlen(rest) + 1);
    }
    cr_expect_str_eq(page, expected);
    free(page);
    json_decref(status);
    free(text);
}

Test(service_metrics, figures_become_samples_and_nulls_do_not)
{
    expect_samples("{'name': 'a', 'policy': 'argmin', 'radio': 'multicast', 'version': '1.2', 'state': 'asleep',"
                   " 'band': 6, 'advised_band': null, 'settled': true, 'pinned': false, 'scans': 9007199254740993,"
                   " 'bands': [{'band': 1, 'interference_dbm': null}, {'band': 6, 'interference_dbm': -6.0205999}],"
                   " 'discarded_scans': {'failed': 0, 'stalled': 2}, 'scan_age_s': null,"
                   " 'bursts': {'sent': 40, 'loss': 0.25, 'rejected': {'key': 7}},"
                   " 'warning_codes': ['alone', 'state', 'alone']}",
                   "ddfa_info{name=\"a\",policy=\"argmin\",radio=\"multicast\",version=\"1.2\"} 1\n"
                   "ddfa_state{state=\"listening\"} 0\n"
                   "ddfa_state{state=\"active\"} 0\n"
                   "ddfa_state{state=\"asleep\"} 1\n"
                   "ddfa_band 6\n"
                   "ddfa_settled 1\n"
                   "ddfa_pinned 0\n"
                   "ddfa_interference_dbm{band=\"6\"} -6.0205999\n"
                   "ddfa_own_interference_dbm -6.0205999\n"
                   "ddfa_scans_total 9007199254740993\n"
                   "ddfa_scans_discarded_total{reason=\"failed\"} 0\n"
                   "ddfa_scans_discarded_total{reason=\"stalled\"} 2\n"
                   "ddfa_bursts_sent_total 40\n"
                   "ddfa_bursts_rejected_total{reason=\"key\"} 7\n"
                   "ddfa_burst_loss_ratio 0.25\n"
                   "ddfa_warning{code=\"alone\"} 1\n"
                   "ddfa_warning{code=\"state\"} 1\n"
                   "ddfa_warnings 3\n");
}

Test(service_metrics, a_name_stays_inside_its_label)
{
    expect_samples("{'name': 'S\\u00fcd\\'} 1\\n\\\\\\u001b', 'bursts': null}",
                   "ddfa_info{name=\"Süd\\\"} 1\\n\\\\ \",policy=\"\",radio=\"\",version=\"\"} 1\n");
}

Test(service_metrics, listening_addresses)
{
    struct listen_address address;
    struct error error;
    cr_assert(listen_address_parse("localhost:9477", &address, &error));
    cr_expect(address.v4.sin_addr.s_addr == htonl(INADDR_LOOPBACK) && address.v4.sin_port == htons(9477));
    cr_assert(listen_address_parse("[::1]:65535", &address, &error));
    cr_expect(IN6_IS_ADDR_LOOPBACK(&address.v6.sin6_addr) && address.v6.sin6_port == htons(65535));
    cr_assert(listen_address_parse(":1", &address, &error));
    cr_expect(address.any.sa_family == AF_INET6 && IN6_IS_ADDR_UNSPECIFIED(&address.v6.sin6_addr));

    static const char *const wrong[] = {"",    "9477",     "127.0.0.1", ":0",    ":65536", ":-1",  ":94 77",
                                        "::1", "::1:9477", "[::1]",     "[:947", "[]:947", "a:947"};
    for (size_t i = 0; i < ARRAY_LENGTH(wrong); i++) {
        cr_assert_not(listen_address_parse(wrong[i], &address, &error), "accepted %s", wrong[i]);
        cr_expect_not_null(strstr(error.text, "write 127.0.0.1:9477"));
    }
}
