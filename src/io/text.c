#include "io/text.h"

#include <stdlib.h>

enum {
    CHUNK = 1 << 16,
    ROOM = 2 * CHUNK + GFF_TEXT_PADDING /* for a chunk of UTF-16, which grows by half at most */
};

static bool make_room(gff_text *text)
{
    if (text->filled + ROOM <= text->capacity) return true;
    size_t capacity = 2 * text->filled + ROOM;
    char *grown = realloc(text->buffer, capacity);
    if (!grown) return gff_out_of_memory(&text->source->task->error);
    memset(grown + text->capacity, 0, capacity - text->capacity);
    text->buffer = grown, text->capacity = capacity;
    return true;
}

/* Takes the byte-order mark off; without one, UTF-16 shows by the zero halves of ASCII. */
static bool detect_encoding(gff_text *text)
{
    const char *bytes;
    char mark[3];
    size_t count, mark_size = 0;
    if (!gff_source_peek(text->source, &bytes, &count)) return false;
    if (count >= 3 && memcmp(bytes, GFF_BYTE_ORDER_MARK, 3) == 0) mark_size = 3;
    if (count >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0)) {
        text->encoding = bytes[0] == '\xff' ? GFF_UTF16_LITTLE : GFF_UTF16_BIG;
        mark_size = 2;
    } else if (count >= 4 && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3] &&
               !bytes[0] != !bytes[1]) {
        text->encoding = bytes[0] ? GFF_UTF16_LITTLE : GFF_UTF16_BIG;
    }
    return gff_source_read(text->source, mark, mark_size, &count);
}

static unsigned code_unit(const gff_text *text, const char *bytes)
{
    unsigned first = (unsigned char)bytes[0], second = (unsigned char)bytes[1];
    return text->encoding == GFF_UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static char *put_utf8(char *out, unsigned code)
{
    static const unsigned LEADS[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(LEADS[more] | code >> (6 * more));
    while (more-- > 0)
        *out++ = (char)(0x80 | ((code >> (6 * more)) & 0x3f));
    return out;
}

static bool read_utf16(gff_text *text, char *start, size_t *count)
{
    char *out = start, units[4];
    size_t got = 0, more = 2;
    while (out - start < CHUNK) {
        if (!gff_source_read(text->source, units, 2, &got)) return false;
        if (got < 2) break;
        unsigned code = code_unit(text, units);
        if (code >= 0xd800 && code < 0xdc00) {
            if (!gff_source_read(text->source, units + 2, 2, &more)) return false;
            if (more < 2) break;
            code = 0x10000 + ((code & 0x3ff) << 10 | (code_unit(text, units + 2) & 0x3ff));
        }
        out = put_utf8(out, code);
    }
    *count = (size_t)(out - start);
    if (got != 1 && more == 2) return true;
    return gff_source_fail(text->source, "the file is cut off in a UTF-16 character, at byte %llu",
                           (unsigned long long)text->source->given);
}

/* Turns CR LF, and a lone CR, into LF. Returns the new size. */
static size_t normalise_line_ends(gff_text *text, char *bytes, size_t count)
{
    if (!text->after_return && !memchr(bytes, '\r', count)) return count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        char c = bytes[i];
        if (c != '\n' || !text->after_return) bytes[kept++] = (char)(c == '\r' ? '\n' : c);
        text->after_return = c == '\r';
    }
    return kept;
}

static bool locate_failure(gff_text *text)
{
    gff_error cause = text->source->task->error;
    if (!text->source->damaged || text->line == 0) return false;
    return gff_fail(&text->source->task->error, "%s; it was readable up to line %zu", cause.text,
                    text->line);
}

static bool append_chunk(gff_text *text)
{
    size_t count;
    if (!make_room(text)) return false;
    char *start = text->buffer + text->filled;
    bool read = text->encoding == GFF_UTF8 ? gff_source_read(text->source, start, CHUNK, &count)
                                           : read_utf16(text, start, &count);
    if (!read) return locate_failure(text);
    text->ended = count < CHUNK;
    text->filled += normalise_line_ends(text, start, count);
    if (text->ended && text->filled > 0 && text->buffer[text->filled - 1] != '\n') {
        text->buffer[text->filled++] = '\n';
        text->unterminated = true;
    }
    return true;
}

/* Only the first line of the buffer can span chunks, so only that one can be too long. */
static bool read_whole_lines(gff_text *text)
{
    const char *last_end = NULL;
    while (!last_end && !text->ended) {
        size_t searched = text->filled;
        if (!append_chunk(text)) return false;
        const char *fresh = text->buffer + searched;
        const char *first_end = memchr(fresh, '\n', text->filled - searched);
        if ((first_end ? (size_t)(first_end - text->buffer) : text->filled) > GFF_MAX_LINE)
            return gff_text_fail_at(text, text->line + 1,
                                    "the line is longer than the limit of %d bytes", GFF_MAX_LINE);
        last_end = memrchr(fresh, '\n', text->filled - searched);
    }
    text->ahead = (gff_span){text->buffer, last_end ? last_end + 1 : text->buffer};
    return true;
}

/* Makes sure that `ahead` holds a line, unless the file has ended. */
static bool fill(gff_text *text)
{
    if (!gff_is_empty(text->ahead) || text->ended) return true;
    text->filled -= (size_t)(text->ahead.end - text->buffer);
    memmove(text->buffer, text->ahead.end, text->filled);
    return read_whole_lines(text);
}

bool gff_text_open(gff_text *text, gff_source *source)
{
    *text = (gff_text){.source = source};
    if (!detect_encoding(text) || !read_whole_lines(text)) return false;
    if (memchr(text->buffer, '\0', text->filled))
        return gff_source_fail(source, "this is a binary file, in no format that gff reads");
    return true;
}

bool gff_text_next(gff_text *text, gff_span *line)
{
    *line = (gff_span){NULL, NULL};
    if (!fill(text)) return false;
    if (gff_is_empty(text->ahead)) return true;
    *line = gff_take_line(&text->ahead);
    text->line++;
    return true;
}

void gff_text_close(gff_text *text)
{
    free(text->buffer);
    *text = (gff_text){0};
}
