#include "ui/web/http/tls.h"

#include <errno.h>
#include <openssl/err.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Opening a pipe or a terminal would stall the daemon. */
static bool is_readable(const char *key, const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return FAIL(error, "%s: %s", key, strerror(errno));
    return S_ISREG(status.st_mode) || FAIL(error, "%s is not a plain file", key);
}

static bool use_files(SSL_CTX *tls, const char *cert_file, const char *key_file, struct error *error)
{
    if (SSL_CTX_use_certificate_chain_file(tls, cert_file) != 1)
        return FAIL(error, "cert_file holds no usable PEM certificate");
    if (SSL_CTX_use_PrivateKey_file(tls, key_file, SSL_FILETYPE_PEM) != 1 || SSL_CTX_check_private_key(tls) != 1)
        return FAIL(error, "key_file holds no unencrypted PEM key of that certificate");
    return true;
}

SSL_CTX *tls_load(const char *cert_file, const char *key_file, struct error *error)
{
    static char no_passphrase[] = "";
    if (!is_readable("cert_file", cert_file, error) || !is_readable("key_file", key_file, error))
        return NULL;
    SSL_CTX *tls = SSL_CTX_new(TLS_server_method());
    if (!tls) {
        error_set(error, "TLS cannot be set up");
        return NULL;
    }
    SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION);
    SSL_CTX_set_cipher_list(tls, "ECDHE+AESGCM:ECDHE+CHACHA20");
    SSL_CTX_set_options(tls, SSL_OP_NO_RENEGOTIATION);
    SSL_CTX_set_mode(tls, SSL_MODE_RELEASE_BUFFERS);
    SSL_CTX_set_session_cache_mode(tls, SSL_SESS_CACHE_OFF);
    /* Or OpenSSL would ask for one at the terminal. */
    SSL_CTX_set_default_passwd_cb_userdata(tls, no_passphrase);
    if (use_files(tls, cert_file, key_file, error))
        return tls;
    ERR_clear_error();
    SSL_CTX_free(tls);
    return NULL;
}

static uint64_t file_stamp(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return 0;
    return (uint64_t)status.st_ctim.tv_sec * 1000000000 + (uint64_t)status.st_ctim.tv_nsec + status.st_ino;
}

uint64_t tls_stamp(const char *cert_file, const char *key_file)
{
    return 3 * file_stamp(cert_file) + file_stamp(key_file);
}
