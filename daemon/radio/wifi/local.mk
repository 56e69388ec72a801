if WITH_WIFI
libdaemon_a_SOURCES += \
	daemon/radio/wifi/access_point.c daemon/radio/wifi/access_point.h \
	daemon/radio/wifi/attributes.c daemon/radio/wifi/attributes.h \
	daemon/radio/wifi/busy.c daemon/radio/wifi/busy.h \
	daemon/radio/wifi/coexistence.c daemon/radio/wifi/coexistence.h \
	daemon/radio/wifi/discovery.c daemon/radio/wifi/discovery.h \
	daemon/radio/wifi/driver.h \
	daemon/radio/wifi/elements.c daemon/radio/wifi/elements.h \
	daemon/radio/wifi/hostapd.c daemon/radio/wifi/hostapd.h \
	daemon/radio/wifi/interface.c daemon/radio/wifi/interface.h \
	daemon/radio/wifi/messages.c daemon/radio/wifi/messages.h \
	daemon/radio/wifi/neighbours.c daemon/radio/wifi/neighbours.h \
	daemon/radio/wifi/nl80211.c \
	daemon/radio/wifi/noise.c daemon/radio/wifi/noise.h \
	daemon/radio/wifi/plan.c daemon/radio/wifi/plan.h \
	daemon/radio/wifi/report.c daemon/radio/wifi/report.h \
	daemon/radio/wifi/scanner.c daemon/radio/wifi/scanner.h \
	daemon/radio/wifi/station.c daemon/radio/wifi/station.h \
	daemon/radio/wifi/traffic.c daemon/radio/wifi/traffic.h \
	daemon/radio/wifi/waits.h \
	daemon/radio/wifi/wifi.c daemon/radio/wifi/wifi.h

UNIT_TESTS += tests/unit/wifi_bench.c tests/unit/wifi_bench.h \
	tests/unit/wifi_airtime.c tests/unit/wifi_formats.c tests/unit/wifi_harm.c \
	tests/unit/wifi_advice.c tests/unit/wifi_kernel.c tests/unit/wifi_scan.c tests/unit/wifi_switch.c
endif
