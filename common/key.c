#include "common/key.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "common/text.h"

#define FILE_LIMIT_BYTES 4096

struct key_text key_generate(void)
{
    struct key key;
    struct key_text out;
    randombytes_buf(key.bytes, sizeof key.bytes);
    sodium_bin2base64(out.line, sizeof out.line, key.bytes, sizeof key.bytes, sodium_base64_VARIANT_ORIGINAL);
    sodium_memzero(&key, sizeof key);
    text_append(out.line, sizeof out.line, "\n");
    return out;
}

struct key_fingerprint key_fingerprint(const struct key *key)
{
    /* No burst is this short, so no burst has this tag. */
    static const uint8_t message[] = "ddfa key fingerprint";
    uint8_t digest[crypto_generichash_BYTES_MIN];
    crypto_generichash(digest, sizeof digest, message, sizeof message - 1, key->bytes, sizeof key->bytes);
    struct key_fingerprint out;
    sodium_bin2hex(out.text, sizeof out.text, digest, sizeof out.text / 2);
    return out;
}

bool key_load(const char *path, struct key *key, struct error *error)
{
    char *const text = file_read_text(path, FILE_LIMIT_BYTES, error);
    if (!text)
        return false;
    size_t length = 0;
    const int status = sodium_base642bin(key->bytes, sizeof key->bytes, text, strlen(text), " \t\n", &length, NULL,
                                         sodium_base64_VARIANT_ORIGINAL);
    sodium_memzero(text, strlen(text));
    free(text);
    if (status != 0 || length != KEY_BYTES)
        return fail(error,
                    "%s does not hold a key, which is one line of 44 base64 characters; make one with "
                    "\"ddfactl genkey\"",
                    path);
    return true;
}
