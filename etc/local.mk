dist_pkgdata_DATA = etc/ddfad.conf etc/alerts.yml etc/dashboard.json
EXTRA_DIST += etc/completion.bash.in .dockerignore \
	etc/container/Containerfile etc/container/compose.yaml etc/container/daemonset.yaml \
	debian/changelog debian/control debian/copyright debian/ddfa.docs debian/ddfa.postinst debian/ddfa.postrm \
	debian/ddfa.lintian-overrides debian/ddfa.prerm debian/rules debian/source/format

# bash-completion loads a file by the name of the command, so each program gets a copy.
completiondir = $(datadir)/bash-completion/completions
nodist_completion_DATA = etc/completion/ddfad etc/completion/ddfactl
if WITH_LAB
nodist_completion_DATA += etc/completion/ddfalab
endif
CLEANFILES += $(nodist_completion_DATA)

$(nodist_completion_DATA): etc/completion.bash.in common/options.c
	$(AM_V_GEN)$(MKDIR_P) etc/completion && \
	keys=$$($(SED) -n 's/^ *{"\([a-z_.]*\)", FIELD.*/\1=/p' $(srcdir)/common/options.c) && \
	$(SED) "s/@keys[@]/$$(echo $$keys)/" $(srcdir)/etc/completion.bash.in >$@

# The sample becomes the configuration only where there is none, and is removed only while it is unchanged.
INSTALLED_CONFIG = $(DESTDIR)$(sysconfdir)/ddfa/ddfad.conf

install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(sysconfdir)/ddfa"
	test -e "$(INSTALLED_CONFIG)" || test -h "$(INSTALLED_CONFIG)" || \
		$(INSTALL_DATA) $(srcdir)/etc/ddfad.conf "$(INSTALLED_CONFIG)"

uninstall-local:
	if cmp -s $(srcdir)/etc/ddfad.conf "$(INSTALLED_CONFIG)"; then rm "$(INSTALLED_CONFIG)"; fi

SYSTEM_TESTS += tests/system/completion.sh tests/system/reference.sh
EXTRA_DIST += tests/system/await.sh tests/system/lan.sh tests/system/tools/settled.jq

TESTBED_TESTS += tests/testbed/containers.sh tests/testbed/package.sh tests/testbed/prometheus.sh \
	tests/testbed/source_install.sh tests/testbed/systemd.sh
EXTRA_DIST += tests/testbed/support/alert_cases.yml tests/testbed/support/cgroup.sh \
	tests/testbed/support/machine.sh tests/testbed/support/node_pod.py tests/testbed/support/podman.sh \
	tests/testbed/support/release.sh
