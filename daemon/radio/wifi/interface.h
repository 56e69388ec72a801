/* What the kernel knows by an interface's name. hostapd calls the socket of link 1 of a multi-link access point on
 * wlan0 "wlan0_link1", and wifi.interface may be such a name. */
#pragma once

#include <stddef.h>

#define NO_LINK (-1)

/* The length of the name without its "_linkN". */
size_t interface_stem_length(const char *name);

/* The N of "_linkN", or NO_LINK. */
int interface_link(const char *name);

/* 0 if there is no such interface. */
unsigned interface_index(const char *name);

/* Such as "ath11k_pci"; empty if the kernel does not tell. */
void interface_driver(const char *name, char *driver, size_t size);
