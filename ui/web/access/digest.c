#include "ui/web/access/digest.h"

#include <openssl/crypto.h>
#include <openssl/hmac.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

static uint8_t key[DIGEST_SIZE];

static void draw(void *bytes, size_t size)
{
    /* Going on would make logins guessable. */
    if (getentropy(bytes, size) != 0)
        abort();
}

static void draw_key(void)
{
    draw(key, sizeof key);
}

void digest_of(const void *bytes, size_t size, uint8_t digest[DIGEST_SIZE])
{
    static pthread_once_t drawn = PTHREAD_ONCE_INIT;
    pthread_once(&drawn, draw_key);
    if (!HMAC(EVP_sha256(), key, sizeof key, bytes, size, digest, NULL))
        abort();
}

bool digest_equal(const uint8_t a[DIGEST_SIZE], const uint8_t b[DIGEST_SIZE])
{
    return CRYPTO_memcmp(a, b, DIGEST_SIZE) == 0;
}

void random_token(char *text, size_t size)
{
    static const char letters[] = "abcdefghijkmnpqrstuvwxyz23456789";
    draw(text, size);
    for (size_t i = 0; i < size; i++)
        text[i] = letters[(uint8_t)text[i] % (sizeof letters - 1)];
    text[size - 1] = '\0';
}
