"""Checks in a browser the pages that report.sh has made, each against the JSON of the same run."""
import json
import math
from pathlib import Path

from browser import Browser

PHONE, DESKTOP = 360, 1280


def visit(name, width):
    """Opens a page, checks what every page must satisfy, and returns its run."""
    print(name, width, flush=True)
    browser.open(f"{name}.html", width)
    text = browser.value("document.body.innerText").split()
    assert not {"nan", "-nan", "inf", "-inf", "NaN"} & set(text)
    assert browser.value("document.documentElement.scrollWidth <= document.documentElement.clientWidth")
    assert all(browser.each(".table", "e.scrollWidth <= e.clientWidth")), "a table needs scrolling"
    assert min(browser.each(".chart", "13 * e.clientWidth / e.viewBox.baseVal.width")) >= 9.5, "labels are too small"
    assert browser.each("script", "1") == [1] and not browser.each("img, iframe, a, [onerror], [onload]", "1")
    requests = [event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")]
    assert [url for url in requests if not url.startswith("data:")] == [Path(f"{name}.html").resolve().as_uri()]
    assert not browser.seen("Runtime.exceptionThrown") + browser.seen("Log.entryAdded"), browser.events
    return json.loads(Path(f"{name}.json").read_text())


def expect_map(figure, run, bands):
    titles = [cluster["name"] + (f": band {band}" if band else "") for cluster, band in zip(run["clusters"], bands)]
    assert browser.each(f".{figure} .clusters use", "e.textContent") == titles
    markers = [f"#b{run['bands'].index(band)}" if band else "#silent" for band in bands]
    assert browser.each(f".{figure} .clusters use", "e.href.baseVal") == markers


def expect_final_map(run):
    expect_map("after", run, [cluster["band"] if cluster["active"] else None for cluster in run["clusters"]])


def check_figures():
    run = visit("grid", DESKTOP)
    expect_map("before", run, [1] * len(run["clusters"]))
    expect_final_map(run)
    expect_map("planned", run, run["reference"]["assignment"])
    rows = browser.each("#comparison tbody tr", "[...e.cells].map(cell => cell.textContent)")
    scores = [run, run["reference"], *run["baselines"].values()]
    assert [row[1:3] for row in rows] == [
        [f"{10 * math.log10(score['interference']):.2f}", f"{score['capacity']:.3f}"] for score in scores]
    loudest = sorted((cluster["interference_dbm"] for cluster in run["clusters"]), reverse=True)[:10]
    assert browser.each("#worst-off tbody tr", "e.cells[3].textContent") == [f"{dbm:.2f}" for dbm in loudest]
    for labels in browser.each(".chart", "e.textContent"):
        assert all(word in labels for word in ("ddfa", "reference", "one band", "random", "power-on", "Learning"))
    looks = browser.each("[id^=look-b]", "[e.getAttribute('d'), e.getAttribute('fill')]")
    assert len({shape for shape, _ in looks}) == len({colour for _, colour in looks}) == len(run["bands"])


def check_names():
    for width in DESKTOP, PHONE:
        run = visit("names", width)
        expect_final_map(run)
        assert sorted(browser.each("#worst-off td:nth-child(2)", "e.textContent")) == sorted(
            cluster["name"] for cluster in run["clusters"])
        assert browser.value("document.querySelector('h1').textContent") == "ddfa on " + run["site"]
    browser.click(".after .clusters use")
    assert browser.each("#picked", "e.innerText")[0].startswith(run["clusters"][0]["name"])
    assert browser.each("#picked *", "1") == []


def check_office():
    """A Wi-Fi site's owner gets the advised plan, in Wi-Fi's words and by airtime, floor by floor."""
    visit("office", PHONE)
    run = visit("office", DESKTOP)
    today, clusters = run["today"], run["clusters"]
    text = browser.value("document.body.innerText")
    assert not {"cluster", "clusters", "Band", "Bands", "Capacity"} & set(text.split())
    assert browser.each(".figures b", "e.textContent") == [
        f"{100 * score['airtime']:.1f} %" for score in (today, today["plan"], run)]
    assert today["changes"] and browser.each(".changes tbody bdi", "e.textContent") == [
        change["name"] for change in today["changes"]]

    assert browser.each("figcaption", "e.textContent") == [
        f"Floor {floor}: {what}" for floor in (1, 2) for what in ("Today", "The plan")]
    for floor in 1, 2:
        assert browser.each(f".after[data-floor='{floor}'] .clusters use", "e.textContent") == [
            f"{cluster['name']}: channel {channel}{'*' * (52 <= channel <= 144)}, 80 MHz"
            for cluster, channel in zip(clusters, today["plan"]["assignment"]) if cluster["name"][0] == str(floor)]
    assert len(browser.each(".after [href='#ring']", "1")) == len(today["changes"])
    assert "52*" in browser.each(".legend .badge", "e.textContent")

    assert all(title.startswith("Airtime") for title in browser.each(".chart > title", "e.textContent"))
    airtimes = browser.each("#worst-off tbody tr", "+e.cells[4].textContent")
    assert airtimes == sorted(airtimes) and abs(sum(airtimes) / len(clusters) - 100 * today["plan"]["airtime"]) < 0.1
    assert all(-90 < dbm < -40 for dbm in browser.each("#worst-off tbody tr", "+e.cells[5].textContent"))
    assert "floor" in browser.each("#assumed", "e.textContent")[0]
    assert 'not used: "<b>Clients' in browser.each("#reading", "e.textContent")[0]
    browser.click("#worst-off button[data-floor='2']")
    assert not browser.seen("Runtime.exceptionThrown")
    assert "\u202e" not in text and "\\xe2\\x80\\xae" in text


def check_other_parts():
    visit("dual", DESKTOP)
    assert browser.each(".before .clusters use", "e.textContent") == ["a: channel 1", "b: channel 1"]
    assert browser.each(".legend .badge", "e.textContent") == ["1", "6", "changed by the plan"]
    assert "another part of the spectrum (2 of these)" in browser.value("document.body.innerText")


def check_crowd():
    expect_final_map(visit("town", PHONE))
    places = browser.each(".after .clusters use", "e.getAttribute('x') + ' ' + e.getAttribute('y')")
    assert len(set(places)) == len(places), "clusters on one spot hide each other"

    def views():
        boxes = browser.each(".map", "e.getAttribute('viewBox')")
        assert len(set(boxes)) == 1
        return [float(number) for number in boxes[0].split()]

    def check_scale():
        """The bar is as long as it says, and there are names, each in a place of its own."""
        number, unit = browser.each(".after .scale", "e.textContent")[0].split()
        bar, drawn = browser.each(".after .scale, .after svg", "e.getBoundingClientRect().width")[::-1]
        width_m = browser.value("+document.getElementById('width').dataset.metres") * views()[2] / whole[2]
        assert abs(float(number) * (1000 if unit == "km" else 1) / width_m - bar / drawn) < 0.01
        lefts = browser.each(".after .names text", "e.getAttribute('x') + ' ' + e.getAttribute('y')")
        assert lefts and len(set(lefts)) == len(lefts)

    whole = views()
    browser.click("#zoom-in")
    zoomed = views()
    assert zoomed[2] == whole[2] / 2
    x, y = browser.centre_of(".after svg")
    browser.mouse("mousePressed", x, y)
    browser.mouse("mouseMoved", x + 40, y)
    browser.mouse("mouseReleased", x + 40, y)
    assert views()[0] < zoomed[0]
    browser.click("#worst-off button")
    assert min(browser.each(".after .clusters use", "e.getBoundingClientRect().width")) > 10
    check_scale()
    browser.click("#zoom-reset")
    assert views() == whole


browser = Browser()
check_figures()
check_names()
check_office()
check_other_parts()
check_crowd()
for page in "links", "churn", "lone":
    expect_final_map(visit(page, PHONE))
browser.close()
