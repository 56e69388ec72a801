libcommon_a_SOURCES += common/airtime.h
