# The package for OpenWrt's build system. It builds the checkout that holds this feed; docs/openwrt.md has the steps.
include $(TOPDIR)/rules.mk

PKG_NAME:=ddfa
PKG_VERSION:=0.2.0
PKG_RELEASE:=1
PKG_LICENSE:=ISC
PKG_LICENSE_FILES:=LICENSE
PKG_FIXUP:=autoreconf
PKG_BUILD_PARALLEL:=1

# The files that the build needs. Only they are copied, so nothing that was built in the checkout comes along, and a
# change to any of them starts the build afresh.
CHECKOUT:=$(realpath $(CURDIR)/../..)
SOURCE_FILES:=$(sort LICENSE Makefile.am configure.ac $(shell cd $(CHECKOUT) && \
	find $$(sed -n 's|^include \([^/]*\)/.*|\1|p' Makefile.am) -name '*.mk' && \
	find common daemon tools/ddfactl -name '[!.]*.[ch]'))
PKG_FILE_DEPENDS:=$(addprefix $(CHECKOUT)/,$(SOURCE_FILES))

include $(INCLUDE_DIR)/package.mk

define Package/ddfa
  SECTION:=net
  CATEGORY:=Network
  SUBMENU:=Wireless
  TITLE:=Keeps each access point on its best channel
  DEPENDS:=+libevent2-core +jansson +libnl-genl +libsodium +libinih +libpthread +jsonfilter
  USERID:=ddfa:ddfa
endef

define Package/ddfa/description
  ddfad listens on every channel now and then, and moves an access point to the one
  that offers the most airtime, with its clients. It needs no controller.
endef

define Package/ddfa/conffiles
/etc/config/ddfa
/etc/ddfa/
endef

CONFIGURE_ARGS += --disable-lab --with-wifi
MAKE_FLAGS += ddfad ddfactl

define Build/Prepare
	$(INSTALL_DIR) $(PKG_BUILD_DIR)
	$(TAR) -C $(CHECKOUT) -cf - $(SOURCE_FILES) | $(TAR) -C $(PKG_BUILD_DIR) -xf -
endef

define Package/ddfa/install
	$(INSTALL_DIR) $(1)/usr/sbin $(1)/usr/bin $(1)/etc/init.d $(1)/etc/config $(1)/etc/capabilities
	$(INSTALL_DIR) $(1)/etc/hotplug.d/net $(1)/etc/hotplug.d/iface
	$(INSTALL_BIN) $(PKG_BUILD_DIR)/ddfad $(1)/usr/sbin/
	$(INSTALL_BIN) $(PKG_BUILD_DIR)/ddfactl $(1)/usr/bin/
	$(INSTALL_BIN) ./files/ddfa.init $(1)/etc/init.d/ddfa
	$(INSTALL_CONF) ./files/ddfa.config $(1)/etc/config/ddfa
	$(INSTALL_DATA) ./files/ddfa.capabilities.json $(1)/etc/capabilities/ddfa.json
	$(INSTALL_DATA) ./files/ddfa.hotplug $(1)/etc/hotplug.d/net/50-ddfa
	$(INSTALL_DATA) ./files/ddfa.hotplug $(1)/etc/hotplug.d/iface/50-ddfa
endef

$(eval $(call BuildPackage,ddfa))
