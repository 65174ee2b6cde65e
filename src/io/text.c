#include "io/text.h"

#include <stdlib.h>

static bool make_room(gff_text *text, size_t size)
{
    /* A read of UTF-16 ends with a whole character, and a line with its end. */
    enum { OVERRUN = 4 };
    gff_text_block *next = &text->next;
    size_t needed = next->filled + size + OVERRUN + GFF_TEXT_PADDING;
    if (needed <= next->capacity) return true;
    char *grown = realloc(next->bytes, needed + next->filled);
    if (!grown) return gff_out_of_memory(&text->source->task->error);
    next->bytes = grown, next->capacity = needed + next->filled;
    return true;
}

/* Takes the byte-order mark off; without one, UTF-16 shows by the zero halves of ASCII. */
static bool detect_encoding(gff_text *text)
{
    gff_substring head = gff_source_head(text->source);
    const char *bytes = head.start;
    char mark[3];
    size_t mark_size = gff_starts_with(head, GFF_BYTE_ORDER_MARK) ? 3 : 0;
    if (gff_starts_with(head, "\xff\xfe") || gff_starts_with(head, "\xfe\xff")) {
        text->encoding = bytes[0] == '\xff' ? GFF_UTF16_LITTLE : GFF_UTF16_BIG;
        mark_size = 2;
    } else if (gff_length(head) >= 4 && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3] &&
               !bytes[0] != !bytes[1]) {
        text->encoding = bytes[0] ? GFF_UTF16_LITTLE : GFF_UTF16_BIG;
    }
    return gff_source_read(text->source, mark, mark_size, &mark_size);
}

static unsigned code_unit(const gff_text *text, const char *bytes)
{
    unsigned first = (unsigned char)bytes[0], second = (unsigned char)bytes[1];
    return text->encoding == GFF_UTF16_BIG ? first << 8 | second : second << 8 | first;
}

/* The bit patterns here and in read_utf16 are those of RFC 3629 and RFC 2781. */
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
    while ((size_t)(out - start) < text->block_size) {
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
                           (unsigned long long)text->source->taken);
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

static bool append(gff_text *text)
{
    gff_text_block *next = &text->next;
    size_t count;
    if (!make_room(text, text->block_size)) return false;
    char *start = next->bytes + next->filled;
    if (!(text->encoding == GFF_UTF8
              ? gff_source_read(text->source, start, text->block_size, &count)
              : read_utf16(text, start, &count)))
        return false;
    next->last = count < text->block_size;
    next->filled += normalise_line_ends(text, start, count);
    next->unterminated = next->last && next->filled > 0 && next->bytes[next->filled - 1] != '\n';
    if (next->unterminated) next->bytes[next->filled++] = '\n';
    memset(next->bytes + next->filled, 0, GFF_TEXT_PADDING);
    return true;
}

/* The next block starts with what `ahead` leaves of this one. */
static bool carry_over(gff_text *text)
{
    const gff_text_block *block = &text->block;
    size_t size = block->bytes ? (size_t)(block->bytes + block->filled - text->ahead.end) : 0;
    text->next.filled = 0;
    if (!make_room(text, size + text->block_size)) return false;
    if (size > 0) memcpy(text->next.bytes, text->ahead.end, size);
    text->next.filled = size;
    return true;
}

static size_t whole_lines(const gff_text_block *block)
{
    const char *end = memrchr(block->bytes, '\n', block->filled);
    return end ? (size_t)(end + 1 - block->bytes) : 0;
}

/* A read is shorter than the longest line, so only a line that was carried over can be too long.
 * The block then ends above it, so that the failure comes in its turn. */
static gff_next_block read_next_block(gff_text *text)
{
    gff_text_block *next = &text->next;
    if (!carry_over(text)) return GFF_NEXT_FAILED;
    size_t carried = whole_lines(next);
    do {
        if (!append(text)) return GFF_NEXT_FAILED;
        next->whole = whole_lines(next);
        if (next->filled - carried > GFF_MAX_LINE &&
            !memchr(next->bytes + carried, '\n', GFF_MAX_LINE + 1)) {
            next->whole = carried, next->last = false;
            return carried > 0 ? GFF_NEXT_READY : GFF_NEXT_TOO_LONG;
        }
    } while (next->whole == 0 && !next->last);
    return GFF_NEXT_READY;
}

static void read_for_task(gff_text *text, gff_task task)
{
    if (text->next_state != GFF_NEXT_UNREAD || text->block.last) return;
    gff_task *owner = text->source->task;
    text->source->task = &task;
    text->next_state = read_next_block(text);
    text->source->task = owner;
    if (text->next_state == GFF_NEXT_FAILED) text->failure = task.error;
}

void gff_text_read_ahead(gff_text *text)
{
    read_for_task(text, (gff_task){.threads = 1});
}

static bool fail_to_read(gff_text *text)
{
    gff_error *error = &text->source->task->error;
    if (text->next_state == GFF_NEXT_TOO_LONG)
        return gff_text_fail_at(text, text->line + 1,
                                "the line is longer than the limit of %d bytes", GFF_MAX_LINE);
    if (!text->source->damaged || text->line == 0) return gff_fail(error, "%s", text->failure.text);
    return gff_fail(error, "%s; it was readable up to line %zu", text->failure.text, text->line);
}

bool gff_text_fill(gff_text *text)
{
    if (!gff_is_empty(text->ahead) || text->block.last) return true;
    read_for_task(text, *text->source->task);
    if (text->next_state != GFF_NEXT_READY) return fail_to_read(text);
    gff_text_block used = text->block;
    text->block = text->next, text->next = used;
    text->next_state = GFF_NEXT_UNREAD, text->blocks++;
    text->ahead = (gff_substring){text->block.bytes, text->block.bytes + text->block.whole};
    return gff_source_poll(text->source);
}

bool gff_text_open(gff_text *text, gff_source *source)
{
    *text = (gff_text){.source = source, .block_size = GFF_TEXT_HEAD};
    if (!detect_encoding(text) || !gff_text_fill(text)) return false;
    if (memchr(text->block.bytes, '\0', text->block.filled))
        return gff_source_fail(source, "this is a binary file, in no format that gff reads");
    return true;
}

bool gff_text_next(gff_text *text, gff_substring *line)
{
    *line = (gff_substring){NULL, NULL};
    if (!gff_text_fill(text)) return false;
    if (gff_is_empty(text->ahead)) return true;
    *line = gff_take_line(&text->ahead);
    text->line++;
    return true;
}

gff_substring gff_text_sample(const gff_text *text)
{
    gff_substring lines = text->ahead;
    if (gff_length(lines) > GFF_TEXT_HEAD)
        lines.end = gff_next_line(lines.start + GFF_TEXT_HEAD - 1);
    return lines;
}

void gff_text_close(gff_text *text)
{
    free(text->block.bytes);
    free(text->next.bytes);
    *text = (gff_text){0};
}
