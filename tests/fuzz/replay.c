/* The input is a recording, which is replayed as it is or with another setting, and told in all three ways. */
#include <assert.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/memory.h"
#include "tools/ddfalab/replay/output.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const settings[] = {"allocator.calm=no", "cluster.bands=1,2", "allocator.scan_interval=2s"};
    const int fd = memfd_create("recording", 0);
    if (fd < 0 || write(fd, data, size) != (ssize_t)size)
        abort();
    char *const path = xasprintf("/proc/self/fd/%d", fd);
    struct error error;
    const struct replay_request request = {.settings = settings, .setting_count = size % 4};
    struct replay *const replay = replay_run((const char *const[]){path}, 1, &request, &error);
    if (replay) {
        char *text = NULL;
        size_t length = 0;
        FILE *const out = open_memstream(&text, &length);
        replay_print_json(replay, json_object(), out);
        fclose(out);
        json_t *const result = json_loads(text, 0, NULL);
        assert(json_array_size(json_object_get(result, "moves")) == replay->replayed.moves && json_object_size(result));
        json_decref(result);
        free(text);
        if (!replay_write_report(replay, "", "/dev/null", &error))
            abort();
        replay_destroy(replay);
    }
    free(path);
    close(fd);
    return 0;
}
