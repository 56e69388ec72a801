TESTBED_TESTS += tests/testbed/wifi.sh
EXTRA_DIST += tests/testbed/rootfs.sh tests/testbed/support/kernel.sh \
	tests/testbed/support/wifi_air.sh tests/testbed/support/wifi_harm.sh tests/testbed/support/wifi_laptop.sh \
	tests/testbed/support/wifi_manual.sh \
	tests/testbed/support/wifi_init.sh tests/testbed/support/wifi_run.sh tests/testbed/support/wifi_scenarios.sh
