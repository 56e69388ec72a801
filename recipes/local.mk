recipesdir = $(pkgdatadir)/recipes
dist_recipes_SCRIPTS = recipes/openthread recipes/zha recipes/zigbee2mqtt recipes/zigpy
dist_recipes_DATA = recipes/recipe.py
nodist_recipes_DATA = recipes/openthread.conf recipes/zha.conf recipes/zigbee2mqtt.conf recipes/zigpy.conf
EXTRA_DIST += $(nodist_recipes_DATA:=.in) tests/system/recipe_lib.sh tests/system/tools/home_assistant.py \
	tests/system/tools/ot-ctl tests/system/tools/zigbee2mqtt.py
CLEANFILES += $(nodist_recipes_DATA)

recipes/%.conf: recipes/%.conf.in Makefile
	$(AM_V_GEN)$(MKDIR_P) recipes && \
		$(SED) -e 's|@recipesdir[@]|$(recipesdir)|' -e 's|@sysconfdir[@]|$(sysconfdir)|' $< >$@

SYSTEM_TESTS += tests/system/recipe_openthread.sh tests/system/recipe_zha.sh tests/system/recipe_zigbee2mqtt.sh \
	tests/system/recipe_zigpy.sh
TESTBED_TESTS += tests/testbed/recipes.sh
