#include "core/file.h"

#include "core/text.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <iconv.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char *file_read(const char *path, size_t limit, size_t *size, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        error_set(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    enum { BLOCK = 4096 };
    char *bytes = NULL;
    size_t blocks = 0;
    /* The last block is never full, and grow() has zeroed it. */
    for (*size = 0; *size == blocks * BLOCK && *size <= limit; *size += fread(bytes + *size, 1, BLOCK, file))
        bytes = grow(bytes, blocks++, BLOCK);
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (!cause && *size <= limit)
        return bytes;
    if (cause)
        error_set(error, "%s: %s", path, strerror(cause));
    else
        error_set(error, "%s: too large; the limit is %zu KiB", path, limit / 1024);
    free(bytes);
    return NULL;
}

static bool is_utf8(const char *text)
{
    while (*text)
        if (text_next_character(&text) == TEXT_MALFORMED)
            return false;
    return true;
}

const char *file_encoding(const char *text, size_t size)
{
    const uint8_t *bytes = (const uint8_t *)text;
    if (size >= 4 && (!memcmp(text, "\xFF\xFE\0\0", 4) || !memcmp(text, "\0\0\xFE\xFF", 4)))
        return bytes[0] ? "UTF-32LE" : "UTF-32BE";
    /* Without a mark, UTF-16 gives itself away by the zero half of its first letter. */
    if (size >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    char *copy = allocate(size + 1, 1);
    const bool utf8 = is_utf8(memcpy(copy, text, size));
    free(copy);
    return utf8 || (size >= 3 && !memcmp(text, "\xEF\xBB\xBF", 3)) ? "UTF-8" : "WINDOWS-1250";
}

/* Also drops what editors add unseen: byte-order marks, no-break spaces and DOS's end-of-file mark. */
static void tidy(char *text)
{
    char *to = text;
    for (const char *from = text; *from;) {
        if (*from == '\r') {
            from += from[1] == '\r' && from[2] == '\n';
            from += from[1] == '\n' ? 2 : 1;
            *to++ = '\n';
        } else if (*from == '\xEF' && !strncmp(from, "\xEF\xBB\xBF", 3)) {
            from += 3;
        } else if (*from == '\xC2' && from[1] == '\xA0') {
            from += 2;
            *to++ = ' ';
        } else if (*from == '\x1A' && !from[1]) {
            from++;
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
}

static int count_lines(const char *text)
{
    int lines = 1;
    for (; *text; text++)
        lines += *text == '\n';
    return lines;
}

char *file_decode_part(const char *encoding, const char *bytes, size_t size, int first_line, struct error *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        error_set(error, "this system cannot convert from %s", encoding);
        return NULL;
    }
    size_t room = 3 * size;
    char *text = allocate(room + 1, 1);
    char *from = (char *)bytes;
    char *to = text;
    const bool converted = iconv(converter, &from, &size, &to, &room) != (size_t)-1;
    iconv_close(converter);
    const bool has_zero = strlen(text) != (size_t)(to - text);
    tidy(text);
    if (converted && !has_zero && is_utf8(text))
        return text;
    error_set(error, "line %d is not %s text; save the file as plain text in UTF-8", first_line - 1 + count_lines(text),
              encoding);
    free(text);
    return NULL;
}

char *file_decode(const char *bytes, size_t size, struct error *error)
{
    return file_decode_part(file_encoding(bytes, size), bytes, size, 1, error);
}

char *file_read_text(const char *path, size_t limit, struct error *error)
{
    size_t size;
    char *bytes = file_read(path, limit, &size, error);
    if (!bytes)
        return NULL;
    char *text = file_decode(bytes, size, error);
    if (!text)
        error_set(error, "%s: %s", path, error->text);
    free(bytes);
    return text;
}

bool file_sync_folder_of(const char *path)
{
    char *copy = duplicate(path);
    const int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    const bool synced = folder >= 0 && fsync(folder) == 0;
    if (folder >= 0)
        close(folder);
    free(copy);
    return synced;
}

static bool replace(const char *path, const void *bytes, size_t size, mode_t mode, struct error *error)
{
    /* Renaming over /dev/stdout or a pipe would destroy it. */
    struct stat about;
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return FAIL(error, "%s: not a regular file", path);
    char *draft = allocate_text("%s.new", path);
    const int descriptor = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
    FILE *file = descriptor >= 0 ? fdopen(descriptor, "wb") : NULL;
    bool done = file && fwrite(bytes, 1, size, file) == size && fflush(file) == 0 && fsync(fileno(file)) == 0;
    done = done && rename(draft, path) == 0 && file_sync_folder_of(path);
    if (!done) {
        error_set(error, "%s: %s", path, strerror(errno));
        unlink(draft);
    }
    if (file)
        fclose(file);
    else if (descriptor >= 0)
        close(descriptor);
    free(draft);
    return done;
}

bool file_replace(const char *path, const void *bytes, size_t size, struct error *error)
{
    return replace(path, bytes, size, 0666, error);
}

bool file_replace_private(const char *path, const char *text, struct error *error)
{
    return replace(path, text, strlen(text), 0600, error);
}

bool file_make_folder(const char *path, struct error *error)
{
    char *copy = allocate_text("%s/", path);
    bool done = true;
    for (char *slash = strchr(copy + 1, '/'); slash && done; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        struct stat found;
        if (mkdir(copy, 0750) == 0) {
            (void)file_sync_folder_of(copy); /* or a power cut may take it, with all that was synced in it */
        } else {
            const int cause = errno == EEXIST ? ENOTDIR : errno;
            if (stat(copy, &found) != 0 || !S_ISDIR(found.st_mode))
                done = FAIL(error, "%s: %s", copy, strerror(cause));
        }
        *slash = '/';
    }
    free(copy);
    return done;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place)
{
    (void)about, (void)kind, (void)place;
    return remove(path);
}

void file_remove_folder(const char *path)
{
    nftw(path, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}
