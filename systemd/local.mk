# Both units come from one template, so that their sandboxes cannot drift apart.
nodist_systemdsystemunit_DATA = systemd/ddfad.service systemd/ddfad@.service
CLEANFILES += $(nodist_systemdsystemunit_DATA)
EXTRA_DIST += systemd/ddfad.service.in

# Drop-ins that users link into place, for the rights that one kind of radio needs.
dropindir = $(pkgdatadir)
dist_dropin_DATA = systemd/otbr-agent.conf systemd/thread.conf systemd/wifi.conf

FILL_UNIT = $(MKDIR_P) systemd && $(SED) -e 's|@bindir[@]|$(bindir)|' -e 's|@sbindir[@]|$(sbindir)|' \
	-e 's|@sysconfdir[@]|$(sysconfdir)|'

systemd/ddfad.service: systemd/ddfad.service.in Makefile
	$(AM_V_GEN)$(FILL_UNIT) -e 's|@radio[@]|a radio|' -e 's|@folder[@]|ddfa|' -e 's|@arguments[@]||' \
		-e 's|@name[@]|ddfad|' $(srcdir)/systemd/ddfad.service.in >$@

systemd/ddfad@.service: systemd/ddfad.service.in Makefile
	$(AM_V_GEN)$(FILL_UNIT) -e 's|@radio[@]|radio %i|' -e 's|@folder[@]|ddfa-%i|' -e 's|@name[@]|%i|' \
		-e 's|@arguments[@]| -c $(sysconfdir)/ddfa/%i.conf|' $(srcdir)/systemd/ddfad.service.in >$@
