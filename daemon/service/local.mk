libdaemon_a_SOURCES += \
	daemon/service/credentials.c daemon/service/credentials.h \
	daemon/service/listen_address.c daemon/service/listen_address.h \
	daemon/service/metrics.c daemon/service/metrics.h \
	daemon/service/metrics_server.c daemon/service/metrics_server.h \
	daemon/service/notify.c daemon/service/notify.h

UNIT_TESTS += tests/unit/service_credentials.c tests/unit/service_metrics.c tests/unit/service_notify.c
SYSTEM_TESTS += tests/system/metrics.sh tests/system/notify.sh
EXTRA_DIST += tests/system/tools/http_clients.py
