AC_PREREQ([2.69])
AC_INIT([ddfa], [0.2.0])
AC_CONFIG_SRCDIR([common/allocator.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([autoconf.h])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_SED
AC_SYS_LARGEFILE
PKG_PROG_PKG_CONFIG

AC_SEARCH_LIBS([log10], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
PKG_CHECK_MODULES([COMMON], [libsodium jansson >= 2.11 inih])
PKG_CHECK_MODULES([EVENT], [libevent_core >= 2.1])

AC_ARG_ENABLE([lab], [AS_HELP_STRING([--disable-lab], [leave out ddfalab, which needs libcsv and zlib])],
    [], [enable_lab=yes])
AS_IF([test "$enable_lab" = yes], [
    PKG_CHECK_MODULES([ZLIB], [zlib])
    AC_CHECK_LIB([csv], [csv_parse], [AC_SUBST([CSV_LIBS], [-lcsv])],
        [AC_MSG_ERROR([ddfalab needs libcsv: install libcsv-dev, or pass --disable-lab])])
])
AM_CONDITIONAL([WITH_LAB], [test "$enable_lab" = yes])

AC_ARG_ENABLE([fleet], [AS_HELP_STRING([--disable-fleet],
    [leave out "ddfactl fleet", which needs libevent's HTTP client; --disable-lab implies this])],
    [], [enable_fleet=$enable_lab])
AS_IF([test "$enable_fleet" = yes], [
    PKG_CHECK_MODULES([HTTP], [libevent_extra >= 2.1 libevent_core], [],
        [AC_MSG_ERROR([ddfactl fleet needs libevent_extra: install libevent-dev, or pass --disable-fleet])])
])
AM_CONDITIONAL([WITH_FLEET], [test "$enable_fleet" = yes])

AC_ARG_WITH([wifi], [AS_HELP_STRING([--without-wifi], [leave out the Wi-Fi radio, which needs libnl-genl])],
    [], [with_wifi=check])
AS_IF([test "$with_wifi" != no], [
    PKG_CHECK_MODULES([NL], [libnl-genl-3.0], [with_wifi=yes], [
        AS_IF([test "$with_wifi" = yes], [AC_MSG_ERROR([the Wi-Fi radio needs libnl-genl-3-dev])])
        with_wifi=no
    ])
])
AS_IF([test "$with_wifi" = yes], [AC_DEFINE([WITH_WIFI], [1], [Define to build the Wi-Fi radio.])])
AM_CONDITIONAL([WITH_WIFI], [test "$with_wifi" = yes])

PKG_CHECK_MODULES([CRITERION], [criterion], [have_criterion=yes], [have_criterion=no])
AM_CONDITIONAL([WITH_UNIT_TESTS], [test "$have_criterion" = yes && test "$enable_lab" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings in the programs' source errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR_CFLAGS], [-Werror])])

AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes], [
    AC_SUBST([SANITIZER_CFLAGS],
        ["-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -fno-omit-frame-pointer"])
])

AC_ARG_WITH([systemdsystemunitdir], [AS_HELP_STRING([--with-systemdsystemunitdir=DIR], [where systemd units go])],
    [], [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
AC_MSG_NOTICE([ddfalab: $enable_lab; ddfactl fleet: $enable_fleet; Wi-Fi radio: $with_wifi; unit tests: $have_criterion])
