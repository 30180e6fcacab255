#include "comms/notify/attempt.h"

#include "comms/notify/curl_library.h"
#include "core/file.h"
#include "core/number.h"
#include "core/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SECRET_LIMIT = 16 * 1024 };

struct exchange {
    const struct attempt *attempt;
    const struct curl_library *curl;
    CURL *handle;
    struct delivery_route route;
    struct curl_slist *list; /* of headers or recipients */
    char *url, *password, *token, *headers;
    const char *unsent;
    int socket;
    bool refused_option;
    int recipients_named;
    bool naming_recipient; /* the server has yet to answer that */
    struct error refusal;  /* of the first recipient that was not taken */
    char detail[CURL_ERROR_SIZE];
};

#define SET(option, value)                                                                                             \
    (exchange->refused_option |= exchange->curl->setopt(exchange->handle, (option), (value)) != CURLE_OK)

/* Leaves `secret` NULL where there is no path. */
static bool read_secret(const char *path, bool one_line, char **secret, struct error *error)
{
    struct stat about;
    if (!*path)
        return true;
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return FAIL(error, "%s: not a regular file", path);
    char *text = *secret = file_read_text(path, SECRET_LIMIT, error);
    if (!text)
        return false;
    for (size_t end = strlen(text); end && text[end - 1] == '\n'; end--)
        text[end - 1] = '\0';
    if (!*text)
        return FAIL(error, "%s is empty", path);
    return !one_line || !strpbrk(text, "\r\n") || FAIL(error, "%s has more than one line", path);
}

static bool read_secrets(struct exchange *exchange, struct error *error)
{
    const struct destination *destination = exchange->attempt->destination;
    if (*destination->url)
        exchange->url = duplicate(destination->url);
    return read_secret(destination->url_file, true, &exchange->url, error) &&
           read_secret(destination->password_file, true, &exchange->password, error) &&
           read_secret(destination->token_file, true, &exchange->token, error) &&
           read_secret(destination->header_file, false, &exchange->headers, error);
}

static void add_to_list(struct exchange *exchange, const char *text)
{
    exchange->list = exchange->curl->list_append(exchange->list, text);
    if (!exchange->list)
        abort();
}

static size_t give_payload(char *buffer, size_t size, size_t count, void *context)
{
    struct exchange *exchange = context;
    const size_t length = strnlen(exchange->unsent, size * count);
    memcpy(buffer, exchange->unsent, length);
    exchange->unsent += length;
    return length;
}

/* The status tells all, so an answer's body ends the transfer, however long it would be. */
static size_t refuse_body(char *buffer, size_t size, size_t count, void *context)
{
    (void)buffer, (void)size, (void)count, (void)context;
    return 0;
}

static int on_progress(void *context, curl_off_t to_get, curl_off_t got, curl_off_t to_send, curl_off_t sent)
{
    (void)to_get, (void)got, (void)to_send, (void)sent;
    const struct attempt *attempt = ((struct exchange *)context)->attempt;
    return attempt->is_cancelled(attempt->context);
}

static int on_open(void *context, curl_socket_t socket, curlsocktype purpose)
{
    (void)purpose;
    struct exchange *exchange = context;
    exchange->attempt->on_socket(exchange->attempt->context, exchange->socket = socket);
    return CURL_SOCKOPT_OK;
}

static int on_close(void *context, curl_socket_t socket)
{
    struct exchange *exchange = context;
    if (socket == exchange->socket)
        exchange->attempt->on_socket(exchange->attempt->context, exchange->socket = -1);
    return close(socket);
}

/* libcurl tells in no other way which recipient was refused. */
static int on_dialogue(CURL *handle, curl_infotype type, char *line, size_t size, void *context)
{
    (void)handle;
    static const char command[] = "RCPT TO:";
    struct exchange *exchange = context;
    const struct recipients *to = &exchange->attempt->destination->to;
    if (type == CURLINFO_HEADER_OUT && size > strlen(command) && !memcmp(line, command, strlen(command))) {
        exchange->naming_recipient = exchange->recipients_named++ < to->count;
    } else if (type == CURLINFO_HEADER_IN && exchange->naming_recipient) {
        char digits[4];
        int status;
        text_format(digits, sizeof digits, "%.*s", (int)size, line);
        if (integer_parse(digits, &status) && status >= 400 && !*exchange->refusal.text)
            error_set(&exchange->refusal, "the server answers %d for %s", status,
                      to->address[exchange->recipients_named - 1]);
        exchange->naming_recipient = false;
    }
    return 0;
}

static void set_connection(struct exchange *exchange)
{
    const struct destination *destination = exchange->attempt->destination;
    SET(CURLOPT_URL, exchange->url);
    SET(CURLOPT_PROTOCOLS_STR, "http,https,smtp,smtps");
    SET(CURLOPT_PROXY, "");
    SET(CURLOPT_FOLLOWLOCATION, 0L);
    SET(CURLOPT_SSL_VERIFYPEER, 1L);
    SET(CURLOPT_SSL_VERIFYHOST, 2L);
    SET(CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2);
    SET(CURLOPT_NOSIGNAL, 1L);
    SET(CURLOPT_QUICK_EXIT, 1L); /* never waits for a name server that is silent */
    SET(CURLOPT_TIMEOUT_MS, (long)destination->timeout_ms);
    SET(CURLOPT_ERRORBUFFER, exchange->detail);
    SET(CURLOPT_WRITEFUNCTION, refuse_body);
    SET(CURLOPT_NOPROGRESS, 0L);
    SET(CURLOPT_XFERINFOFUNCTION, on_progress);
    SET(CURLOPT_XFERINFODATA, exchange);
    SET(CURLOPT_SOCKOPTFUNCTION, on_open);
    SET(CURLOPT_SOCKOPTDATA, exchange);
    SET(CURLOPT_CLOSESOCKETFUNCTION, on_close);
    SET(CURLOPT_CLOSESOCKETDATA, exchange);
    if (*destination->ca_file) {
        SET(CURLOPT_CAINFO, destination->ca_file);
        SET(CURLOPT_CAPATH, (const char *)NULL);
    }
    if (exchange->password) {
        SET(CURLOPT_USERNAME, destination->user);
        SET(CURLOPT_PASSWORD, exchange->password);
    }
}

static void set_mail(struct exchange *exchange)
{
    static const long levels[] = {
        [STARTTLS_OFFERED] = CURLUSESSL_TRY, [STARTTLS_REQUIRED] = CURLUSESSL_ALL, [STARTTLS_NEVER] = CURLUSESSL_NONE};
    const struct destination *destination = exchange->attempt->destination;
    for (int i = 0; i < destination->to.count; i++)
        add_to_list(exchange, destination->to.address[i]);
    SET(CURLOPT_USE_SSL, levels[exchange->route.starttls]);
    SET(CURLOPT_MAIL_FROM, destination->from);
    SET(CURLOPT_MAIL_RCPT, exchange->list);
    SET(CURLOPT_MAIL_RCPT_ALLLOWFAILS, (long)!exchange->attempt->every_recipient);
    SET(CURLOPT_DEBUGFUNCTION, on_dialogue);
    SET(CURLOPT_DEBUGDATA, exchange);
    SET(CURLOPT_VERBOSE, 1L);
    SET(CURLOPT_UPLOAD, 1L);
    SET(CURLOPT_READFUNCTION, give_payload);
    SET(CURLOPT_READDATA, exchange);
}

static bool set_post(struct exchange *exchange, struct error *error)
{
    add_to_list(exchange, "Content-Type: application/json");
    add_to_list(exchange, "Expect:");
    if (exchange->token) {
        char *header = allocate_text("Authorization: Bearer %s", text_trim(exchange->token));
        add_to_list(exchange, header);
        free(header);
    }
    int number = 1;
    for (char *rest = exchange->headers, *line; rest && (line = text_line(&rest)); number++) {
        const size_t name = strcspn(line, ": \t\r");
        if (*line && (!name || line[name] != ':' || strchr(line, '\r')))
            return FAIL(error, "%s:%d: expected a header such as X-Key: value",
                        exchange->attempt->destination->header_file, number);
        if (*line)
            add_to_list(exchange, line);
    }
    SET(CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
    SET(CURLOPT_USERAGENT, "promos/" PROMOS_VERSION);
    SET(CURLOPT_HTTPHEADER, exchange->list);
    SET(CURLOPT_POSTFIELDS, exchange->attempt->payload);
    return true;
}

static void describe_failure(const struct exchange *exchange, CURLcode code, long status, struct error *error)
{
    const struct destination *destination = exchange->attempt->destination;
    long cause = 0;
    exchange->curl->getinfo(exchange->handle, CURLINFO_OS_ERRNO, &cause);
    if (code == CURLE_COULDNT_RESOLVE_HOST)
        error_set(error, "the server's name cannot be resolved");
    else if (code == CURLE_COULDNT_CONNECT)
        error_set(error, "the server cannot be reached: %s", strerror(cause ? (int)cause : EHOSTUNREACH));
    else if (code == CURLE_PEER_FAILED_VERIFICATION) /* the detail may name the host, which url_file keeps secret */
        error_set(error, "the server's certificate is not trusted: %s",
                  *destination->url ? exchange->detail : exchange->curl->describe(code));
    else if (code == CURLE_SSL_CACERT_BADFILE)
        error_set(error, "no certificate can be read from %s",
                  *destination->ca_file ? destination->ca_file : "/etc/ssl/certs");
    else if (code == CURLE_USE_SSL_FAILED)
        error_set(error, "the server does not offer STARTTLS, which is required");
    else if (code == CURLE_LOGIN_DENIED)
        error_set(error, "the server refuses the login");
    else if (!exchange->route.mail && status / 100 == 3)
        error_set(error, "the server answers %ld, and redirects are not followed", status);
    else if (code == CURLE_SEND_ERROR && *exchange->refusal.text)
        *error = exchange->refusal;
    else if (status >= 400)
        error_set(error, "the server answers %ld", status);
    else if (code == CURLE_OPERATION_TIMEDOUT)
        error_set(error, "the server has not finished within %s", duration_text(destination->timeout_ms).text);
    else
        error_set(error, "the transfer failed: %s", exchange->curl->describe(code ? code : CURLE_WEIRD_SERVER_REPLY));
}

static enum attempt_result perform(struct exchange *exchange, struct error *error)
{
    const CURLcode code = exchange->curl->perform(exchange->handle);
    long status = 0;
    exchange->curl->getinfo(exchange->handle, CURLINFO_RESPONSE_CODE, &status);
    if (exchange->route.mail ? code == CURLE_OK : status / 100 == 2) {
        *error = exchange->refusal;
        return ATTEMPT_DELIVERED;
    }
    describe_failure(exchange, code, status, error);
    /* Chat services answer 400 to a text that is too long. */
    const bool too_large = exchange->route.mail ? status == 552 : status == 400 || status == 413;
    return too_large ? ATTEMPT_TOO_LARGE : ATTEMPT_FAILED;
}

static bool prepare(struct exchange *exchange, struct error *error)
{
    if (!read_secrets(exchange, error))
        return false;
    if (!destination_route(exchange->attempt->destination, exchange->url, &exchange->route, error))
        return false;
    exchange->curl = curl_library_load(error);
    if (!exchange->curl)
        return false;
    exchange->handle = exchange->curl->init();
    if (!exchange->handle)
        return FAIL(error, "libcurl cannot be loaded: %s", strerror(ENOMEM));
    set_connection(exchange);
    if (exchange->route.mail)
        set_mail(exchange);
    else if (!set_post(exchange, error))
        return false;
    return !exchange->refused_option || FAIL(error, "libcurl 7.87 or later is needed, with TLS and SMTP");
}

enum attempt_result attempt_run(const struct attempt *attempt, struct error *error)
{
    struct exchange exchange = {.attempt = attempt, .unsent = attempt->payload, .socket = -1};
    const enum attempt_result result = prepare(&exchange, error) ? perform(&exchange, error) : ATTEMPT_FAILED;
    if (exchange.handle) {
        exchange.curl->cleanup(exchange.handle);
        exchange.curl->list_free(exchange.list);
    }
    attempt->on_socket(attempt->context, -1);
    free(exchange.url);
    free(exchange.password);
    free(exchange.token);
    free(exchange.headers);
    return result;
}
