#include "regulator/web/password.h"

#include "core/text.h"

#include <crypt.h>
#include <openssl/crypto.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

/* SHA-512 crypt, since yescrypt takes 16 MB: more than all the rest of the controller. */
static const char method[] = "$6$";
enum { ROUNDS = 50000 };

const char crypt_letters[] = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

#define SHA_SETTING "\\$(rounds=[1-9][0-9]{3,5}\\$)?[^$=:;*!\\ ]{1,16}\\$"

/* The part before the checksum, and the checksum's length. */
static const struct {
    const char *pattern;
    size_t letters;
} methods[] = {
    {"^\\$6" SHA_SETTING, 86},
    {"^\\$5" SHA_SETTING, 43},
    {"^\\$y\\$j[7-9][5T]\\$[./0-9A-Za-z]+\\$", 43},
    {"^\\$2[by]\\$(0[4-9]|1[0-3])\\$", 53},
};

static bool is_of_method(const char *hash, const char *pattern, size_t letters)
{
    regex_t compiled;
    regmatch_t match;
    if (regcomp(&compiled, pattern, REG_EXTENDED) != 0)
        return false;
    const bool begins = regexec(&compiled, hash, 1, &match, 0) == 0;
    regfree(&compiled);
    return begins && strlen(hash + match.rm_eo) == letters && strspn(hash + match.rm_eo, crypt_letters) == letters;
}

bool password_hash_check(const char *hash, struct error *error)
{
    if (*hash != '$')
        return FAIL(error, "expected a hash, never the password itself; \"promos password\" makes one");
    for (size_t i = 0; i < COUNT(methods) && strlen(hash) < PASSWORD_HASH_SIZE; i++)
        if (is_of_method(hash, methods[i].pattern, methods[i].letters))
            return true;
    return FAIL(error, "the hash is cut short, or of a weak or too costly kind; \"promos password\" makes one");
}

static char *run_crypt(const char *password, const char *setting)
{
    struct crypt_data *work = allocate(1, sizeof *work);
    const char *hash = crypt_rn(password, setting, work, sizeof *work);
    char *copy = hash ? duplicate(hash) : NULL;
    explicit_bzero(work, sizeof *work);
    free(work);
    return copy;
}

char *password_hash(const char *password, struct error *error)
{
    char salt[CRYPT_GENSALT_OUTPUT_SIZE];
    if (text_width(password) < PASSWORD_SHORTEST || strlen(password) > PASSWORD_LONGEST) {
        error_set(error, "a password has at least %d characters, and at most %d bytes", PASSWORD_SHORTEST,
                  PASSWORD_LONGEST);
        return NULL;
    }
    error_set(error, "this system cannot hash a password");
    return crypt_gensalt_rn(method, ROUNDS, NULL, 0, salt, sizeof salt) ? run_crypt(password, salt) : NULL;
}

bool password_matches(const char *password, const char *hash)
{
    char *again = run_crypt(password, hash);
    const bool same = again && strlen(again) == strlen(hash) && CRYPTO_memcmp(again, hash, strlen(hash)) == 0;
    free(again);
    return same;
}
