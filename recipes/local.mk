recipesdir = $(pkgdatadir)/recipes
dist_recipes_SCRIPTS = recipes/openthread recipes/zigpy
nodist_recipes_DATA = recipes/openthread.conf recipes/zigpy.conf
EXTRA_DIST += recipes/openthread.conf.in recipes/zigpy.conf.in
CLEANFILES += $(nodist_recipes_DATA)

recipes/%.conf: recipes/%.conf.in Makefile
	$(AM_V_GEN)$(MKDIR_P) recipes && $(SED) 's|@recipesdir[@]|$(recipesdir)|' $< >$@

SYSTEM_TESTS += tests/system/recipes.sh
