#!/bin/bash
# The page of ddfalab replay, for an hour and for a week, in a real browser that has no network.
# packages: chromium fonts-dejavu-core
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/../system/lib.sh"
# shellcheck source=tests/system/tools/recording.sh
source "$DDFA_SOURCE/tests/system/tools/recording.sh"
need chromium python3

wifi_week >week.jsonl
recording 60 60 "$(seq -s, 11 26)" power 'dbm(band == 20 ? -90 : -70 + 10 * noise())' >'<img src=x onerror=alert(1)>'
ddfalab replay week.jsonl --json --report week.html >week.json
ddfalab replay '<img'* --json --report hour.html >hour.json

HOME=$PWD TMPDIR=$PWD PYTHONPATH=$DDFA_SOURCE/tests/testbed python3 -B - <<'END'
import json
from browser import Browser

BOX = "e.getBoundingClientRect().toJSON()"
browser = Browser()
for name, bands in ("week", [1, 6, 11]), ("hour", list(range(11, 27))):
    result = json.load(open(f"{name}.json"))
    for width in 1200, 360:
        browser.open(f"{name}.html", width)
        assert len(browser.seen("Network.requestWillBeSent")) == 1 and not browser.seen("Log.entryAdded")
        assert browser.value("document.documentElement.scrollWidth") <= width and not browser.each("img", "1")
        assert browser.each("#heat .band", "+e.textContent") == bands
        assert len(browser.each(".move", "1")) == len(result["moves"]) > 0

        labels = browser.each("#heat text", BOX)
        assert len(labels) >= len(bands) + 4
        for i, a in enumerate(labels):
            assert 0 <= a["left"] and a["right"] <= width, a
            for b in labels[:i]:
                assert min(a["right"], b["right"]) <= max(a["left"], b["left"]) or abs(a["y"] - b["y"]) > 12, (a, b)

        # Each path ends at the right edge, in the row of its last band.
        rows = [box["y"] + box["height"] / 2 for box in browser.each("#heat .band", BOX)]
        for path, band in ("replayed", result["moves"][-1]["to"]), ("recorded", bands[0]):
            x, y = browser.each(f"#{path}", "(p => [p.x, p.y])(e.getPointAtLength(1e9).matrixTransform(e.getScreenCTM()))")[0]
            assert abs(x - browser.each("#heat", BOX)[0]["right"]) < 2
            assert min(zip(rows, bands), key=lambda row: abs(row[0] - y))[1] == band
browser.close()
END
