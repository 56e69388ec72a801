libcommon_a_SOURCES += \
	common/record.h \
	common/record/format.c \
	common/record/memory.c common/record/memory.h \
	common/record/write.c
