# shellcheck shell=bash
# recording SCANS INTERVAL_S BANDS UNIT COST: prints the recording of a dry run from midnight of 4 January 2027.
# The radio is on the first of BANDS, such as 1,6,11. COST is an expression of awk in band and in hour, which counts
# from that midnight. It may call dbm(LEVEL), and noise(), which gives the same numbers from 0 to 1 in every awk.
# UNIT is power or airtime. The share of airtime is 1 / COST, and as on a real radio, the recorded cost is higher.
recording() {
    awk -v scans="$1" -v interval="$2" -v list="$3" -v unit="$4" '
        function begin(event, s) {
            printf "{\"event\":\"%s\",\"time\":%.6f,\"utc_offset_s\":0,\"clock_s\":%.6f,\"uptime_s\":%.6f,\"band\":%s",
                event, 1799020800 + s, 1000 + s, 1000 + s, event == "start" ? "null" : bands[1]
        }
        function noise() { return (state = state * 16807 % 2147483647) / 2147483647 }
        function dbm(level) { return 10 ^ (level / 10) }
        BEGIN {
            state = 1
            count = split(list, bands, ",")
            begin("start", 0)
            printf ",\"version\":1,\"ddfad\":\"0.2.0\",\"seed\":\"1\",\"boot\":\"b\",\"saves_state\":true"
            printf ",\"settings\":{\"radio.type\":\"wifi\",\"radio.dry_run\":\"yes\",\"allocator.scan_interval\":\"%ss\"", interval
            print ",\"allocator.backoff\":\"0s\"},\"saved\":{\"version\":1,\"band\":null,\"pin\":null}}"
            begin("radio", 0)
            printf ",\"radio\":{\"type\":\"wifi\",\"ghz\":5,\"band\":%d,\"bands\":[%s", bands[1], list
            print "],\"announce_wait_s\":0,\"ready\":true,\"movable\":true,\"tells_band\":true}}"
            for (scan = 1; scan <= scans; scan++) {
                hour = scan * interval / 3600
                costs = shares = ""
                for (i = 1; i <= count; i++) {
                    band = bands[i]
                    cost = ('"$5"')
                    key = (i > 1 ? ",\"" : "\"") band "\":"
                    costs = costs key sprintf("%.17g", unit == "airtime" ? 1.2 * cost : cost)
                    if (unit == "airtime") shares = shares key sprintf("%.3g", 100 / cost)
                }
                begin("scan", scan * interval)
                printf ",\"result\":\"valid\",\"unit\":\"%s\",\"cost\":{%s}", unit, costs
                print (unit == "power" ? "}" : ",\"power_mw\":{" costs "},\"airtime_percent\":{" shares "}}")
            }
        }'
}

# A week of three Wi-Fi channels. The neighbours on 1 are busy in the evenings, those on 6 in working hours, and a new
# one comes to 11 on the fifth day.
wifi_week() {
    recording 2016 300 1,6,11 airtime '1.1 + 0.3 * noise() + (band == 1 ? 0.6 + 2 * (hour % 24 >= 18) : \
        band == 6 ? 1.6 * (hour % 24 >= 8 && hour % 24 < 17 && hour < 120) : 0.4 + 2 * (hour > 105))'
}
