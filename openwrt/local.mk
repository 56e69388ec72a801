EXTRA_DIST += openwrt/cross-build openwrt/ddfa/Makefile openwrt/ddfa/files/ddfa.capabilities.json \
	openwrt/ddfa/files/ddfa.config openwrt/ddfa/files/ddfa.hotplug openwrt/ddfa/files/ddfa.init \
	tests/system/tools/openwrt_rules.mk tests/system/tools/procd.sh

SYSTEM_TESTS += tests/system/openwrt.sh tests/system/openwrt_package.sh
TESTBED_TESTS += tests/testbed/routers.sh
