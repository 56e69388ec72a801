# The OpenWrt feed, and the tests of the builds for routers.
