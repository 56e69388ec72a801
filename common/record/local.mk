libcommon_a_SOURCES += \
	common/record.h \
	common/record/format.c \
	common/record/write.c
