# Stands in for OpenWrt's rules.mk, so that a package's Build/Prepare can run. An empty package.mk must lie beside it.
# Like the real rules, it prepares afresh when the name or time of a file in PKG_FILE_DEPENDS has changed.
INCLUDE_DIR = $(TOPDIR)
INSTALL_DIR = install -d
TAR = tar

.PHONY: prepare
prepare:
	find $(PKG_FILE_DEPENDS) -printf '%p %T@\n' >$(TOPDIR)/depends
	$(Build/Prepare)
