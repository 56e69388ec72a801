/* The two ends of a benchmark of receiving, on lo with the default group, port and key.
 *   bursts send COUNT   sends that many bursts on band 1, as 100 emitters, at about 50,000 a second
 *   bursts bare         the baseline: a recvmmsg loop that only checks tags; prints how many passed on SIGTERM */
#include <arpa/inet.h>
#include <signal.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/units.h"
#include "daemon/radio/multicast/burst.h"
#include "daemon/radio/multicast/medium.h"

#define EMITTERS 100
#define RATE_PER_S 50000.0
#define BATCH 64
#define BODY_BYTES 64

static volatile sig_atomic_t stopped;

static void stop(int number)
{
    stopped = number;
}

static bool send_bursts(struct medium *medium, uint64_t count)
{
    const double began_s = clock_now_s();
    for (uint64_t i = 0; i < count; i++) {
        const struct burst burst = {{i % EMITTERS, {(double)(i % EMITTERS), 1, 0}, 1}, 1, 1 + i / EMITTERS, false};
        uint8_t bytes[BURST_BYTES];
        burst_encode(&burst, 1, &(struct key){{0}}, bytes);
        if (!medium_send(medium, 1, bytes, sizeof bytes))
            return false;
        if (i % 16 == 0)
            clock_sleep(began_s + (double)i / RATE_PER_S - clock_now_s());
    }
    return true;
}

/* It sleeps between batches as the daemon does: waking for each datagram would be an easy baseline to beat. */
static bool receive_bare(uint16_t port)
{
    const int fd = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
    const struct sockaddr_in any = {.sin_family = AF_INET, .sin_port = htons(port)};
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(fd, (const struct sockaddr *)&any, sizeof any) != 0)
        return false;
    uint8_t bytes[BATCH][BURST_BYTES];
    struct iovec vectors[BATCH];
    struct mmsghdr messages[BATCH];
    for (size_t i = 0; i < BATCH; i++) {
        vectors[i] = (struct iovec){bytes[i], BURST_BYTES};
        messages[i].msg_hdr = (struct msghdr){.msg_iov = &vectors[i], .msg_iovlen = 1};
    }
    const struct key key = {{0}};
    unsigned long passed = 0;
    signal(SIGTERM, stop);
    while (!stopped) {
        const int count = recvmmsg(fd, messages, BATCH, 0, NULL);
        for (int i = 0; i < count; i++) {
            uint8_t sent[16], tag[16];
            memcpy(sent, bytes[i] + BODY_BYTES, sizeof sent);
            bytes[i][BODY_BYTES] = 1;
            crypto_generichash(tag, sizeof tag, bytes[i], BODY_BYTES + 1, key.bytes, sizeof key.bytes);
            passed += crypto_verify_16(tag, sent) == 0;
        }
        if (count < BATCH)
            clock_sleep(BATCH / RATE_PER_S);
    }
    return printf("%lu\n", passed) > 0;
}

int main(int argc, char **argv)
{
    struct config config;
    struct error error = {"usage: bursts send COUNT | bursts bare"};
    struct medium *medium = NULL;
    uint64_t count = 0;
    const bool done = (argc == 2 || (argc == 3 && parse_unsigned(argv[2], &count))) && sodium_init() >= 0 &&
                      config_load(&config, &(struct config_source){0}, &error) &&
                      (medium = medium_create(&config, &error)) && medium_attach(medium, &error) &&
                      (count ? send_bursts(medium, count) : receive_bare((uint16_t)config.multicast.port));
    medium_destroy(medium);
    if (!done)
        fprintf(stderr, "bursts: %s\n", error.text);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
