#include "ui/web/api/files.h"

#include "core/text.h"

#include <string.h>
#include <zlib.h>

/* The Makefile lists ui/web/pages. */
#ifndef PAGE_NAMES
#define PAGE_NAMES ""
#endif

/* Each file is its name with a zero, its size in 4 bytes, and its bytes. An empty name ends them. */
__asm__(".pushsection .rodata\n"
        ".macro page_file name, path\n"
        ".asciz \"\\name\"\n.4byte 2f - 1f\n1: .incbin \"\\path\"\n2:\n"
        ".endm\n"
        ".global page_files\npage_files:\n"
        ".irp name, " PAGE_NAMES "\n.ifnb \\name\npage_file \\name, ui/web/pages/\\name\n.endif\n.endr\n"
        "page_file dygraph.js, /usr/share/javascript/dygraphs/dygraph.min.js\n"
        "page_file dygraph.css, /usr/share/javascript/dygraphs/dygraph.min.css\n"
        ".byte 0\n.popsection");
extern const char page_files[];

static const char *const public_files[] = {"login.html", "login.js", "style.css", "favicon.svg", "favicon.ico"};

static const char *const types[][2] = {
    {".html", "text/html; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".json", "application/json"},
    {".svg", "image/svg+xml"},
    {".png", "image/png"},
    {".ico", "image/x-icon"},
};

static const char *find_file(const char *name, uint32_t *size)
{
    for (const char *at = page_files; *at; at += *size) {
        const bool found = !strcmp(at, name);
        at += strlen(at) + 1;
        memcpy(size, at, sizeof *size);
        at += sizeof *size;
        if (found)
            return at;
    }
    return NULL;
}

static bool is_public(const char *name)
{
    for (size_t i = 0; i < COUNT(public_files); i++)
        if (!strcmp(name, public_files[i]))
            return true;
    return false;
}

static const char *type_of(const char *name)
{
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < COUNT(types); i++)
        if (!strcmp(ending, types[i][0]))
            return types[i][1];
    return "application/octet-stream";
}

bool files_serve(struct exchange *exchange)
{
    const char *path = exchange_path(exchange), *front = *exchange->user ? "index.html" : "login.html";
    if (exchange_method(exchange) != EVHTTP_REQ_GET || *path != '/')
        return false;
    const char *name = path[1] ? path + 1 : front;
    uint32_t size;
    const char *bytes = *exchange->user || is_public(name) ? find_file(name, &size) : NULL;
    if (!bytes)
        return false;
    struct label tag;
    text_format(tag.text, sizeof tag.text, "\"%08lx\"", crc32(0, (const Bytef *)bytes, size));
    const char *held = exchange_header(exchange, "If-None-Match");
    const bool is_held = held && !strcmp(held, tag.text);
    exchange_add_header(exchange, "ETag", "%s", tag.text);
    exchange_add_header(exchange, "Cache-Control", "private, no-cache");
    exchange_send_constant(exchange, is_held ? STATUS_NOT_MODIFIED : STATUS_OK, type_of(name), bytes,
                           is_held ? 0 : size);
    return true;
}
