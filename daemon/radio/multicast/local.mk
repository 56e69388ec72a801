libdaemon_a_SOURCES += \
	daemon/radio/multicast/address.c daemon/radio/multicast/address.h \
	daemon/radio/multicast/antenna.c daemon/radio/multicast/antenna.h \
	daemon/radio/multicast/burst.c daemon/radio/multicast/burst.h \
	daemon/radio/multicast/describe.c daemon/radio/multicast/describe.h \
	daemon/radio/multicast/dwell.c daemon/radio/multicast/dwell.h \
	daemon/radio/multicast/groups.c daemon/radio/multicast/groups.h \
	daemon/radio/multicast/link_table.c daemon/radio/multicast/link_table.h \
	daemon/radio/multicast/medium.c daemon/radio/multicast/medium.h \
	daemon/radio/multicast/multicast.c \
	daemon/radio/multicast/rejects.c daemon/radio/multicast/rejects.h \
	daemon/radio/multicast/roster.c daemon/radio/multicast/roster.h \
	daemon/radio/multicast/silence.c daemon/radio/multicast/silence.h

UNIT_TESTS += tests/unit/burst.c tests/unit/dwell.c tests/unit/groups.c tests/unit/link_table.c tests/unit/roster.c \
	tests/unit/silence.c
SYSTEM_TESTS += tests/system/bad_bursts.sh tests/system/cells.sh tests/system/deafness.sh \
	tests/system/fault_host.sh tests/system/fault_network.sh \
	tests/system/fault_stopped.sh tests/system/fifty_hosts.sh tests/system/formula.sh tests/system/interface.sh \
	tests/system/keys.sh tests/system/networks.sh tests/system/silence.sh
