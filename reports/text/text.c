#include "reports/text/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

bool same_text(const char *left, const char *right) {
    return strcmp(or_empty(left), or_empty(right)) == 0;
}

bool starts_with(const char *text, const char *start) {
    return strncmp(or_empty(text), start, strlen(start)) == 0;
}

int first_line(const char *text) { return (int)strcspn(text, "\n"); }

void text_replace(char **place, char *text) {
    free(*place);
    *place = text;
}

size_t utf8_decode(const char *text, uint32_t *code) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *code = bytes[0];
    if (bytes[0] < 0x80) {
        return 1;
    }
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4) {
        return 0;
    }
    const size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        *code = *code << 6 | (bytes[i] & 0x3fU);
    }
    const bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < smallest[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

char *text_as_utf8(const char *text, size_t size) {
    char *valid = xcalloc(size + 1, sizeof "\\xNN" - 1);
    char *end = valid;
    for (size_t i = 0; i < size;) {
        uint32_t code = 0;
        const size_t length = utf8_decode(text + i, &code);
        if (length == 0 || code == 0) {
            end += sprintf(end, "\\x%02x", (unsigned char)text[i++]);
        } else {
            end = mempcpy(end, text + i, length);
            i += length;
        }
    }
    return xreallocarray(valid, (size_t)(end - valid) + 1, 1);
}

/* C1 controls, marks of direction, line separators, and what XML forbids. */
static bool is_unsafe_beyond_ascii(uint32_t code) {
    return (code >= 0x80 && code <= 0x9f) || code == 0x61c || code == 0x200e || code == 0x200f ||
           (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069) ||
           code == 0xfeff || code == 0xfffe || code == 0xffff;
}

char *text_visible(const char *text, bool keep_lines) {
    char *visible = xcalloc(strlen(text) + 1, sizeof "\\xNN" - 1);
    char *end = visible;
    while (*text != '\0') {
        uint32_t code = 0;
        const size_t length = utf8_decode(text, &code);
        const bool is_layout = keep_lines && (code == '\n' || code == '\t');
        if (length == 0 || (code < 0x20 && !is_layout) || code == 0x7f) {
            end += sprintf(end, "\\x%02x", (unsigned char)*text);
        } else if (is_unsafe_beyond_ascii(code)) {
            end += sprintf(end, "\\u%04x", code);
        } else {
            end = mempcpy(end, text, length);
        }
        text += length > 0 ? length : 1;
    }
    return xreallocarray(visible, (size_t)(end - visible) + 1, 1);
}

char *text_shortened(const char *text, size_t most) {
    const size_t whole = (size_t)first_line(text);
    size_t length = whole < most ? whole : most;
    while (length > 0 && length < whole && ((unsigned char)text[length] & 0xc0) == 0x80) {
        length--;
    }
    return xasprintf("%.*s%s", (int)length, text, length < whole ? "..." : "");
}

FILE *text_open(text_buffer *buffer) {
    *buffer = (text_buffer){0};
    buffer->out = open_memstream(&buffer->bytes, &buffer->size);
    if (buffer->out == NULL) {
        out_of_memory();
    }
    return buffer->out;
}

char *text_close(text_buffer *buffer) {
    const bool failed = ferror(buffer->out) != 0;
    if (fclose(buffer->out) != 0 || failed || buffer->bytes == NULL) {
        out_of_memory();
    }
    buffer->out = NULL;
    return buffer->bytes;
}

void write_escaped(FILE *out, escaper *escape, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (const char *next = format; *next != '\0'; next++) {
        if (*next != '%' || *++next == '%') {
            fputc(*next, out);
        } else if (*next == 's') {
            escape(out, va_arg(arguments, const char *));
        } else if (*next == 'u') {
            fprintf(out, "%u", va_arg(arguments, unsigned));
        } else if (starts_with(next++, "zu")) {
            fprintf(out, "%zu", va_arg(arguments, size_t));
        } else {
            abort();
        }
    }
    va_end(arguments);
}

bool fail_with(char **error, const char *format, ...) {
    char *message = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&message, format, arguments);
    va_end(arguments);
    if (length < 0) {
        out_of_memory();
    }
    *error = text_visible(message, false);
    free(message);
    return false;
}
