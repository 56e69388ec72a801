hooksdir = $(pkgdatadir)/hooks
dist_hooks_SCRIPTS = hooks/announce hooks/follow hooks/shape
dist_hooks_DATA = hooks/shape.conf

SYSTEM_TESTS += tests/system/hook.sh tests/system/hook_scripts.sh tests/system/members.sh
