#include "reports/gate/baseline.h"
#include "reports/model/record.h"
#include "reports/model/report.h"
#include "reports/text/atomic_file.h"
#include "reports/text/input.h"
#include "reports/text/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { ENTRY_WORDS = 3 };

/* Besides ASCII blanks, those that come with text pasted from pages or joined from files. */
static size_t blank_length(const char *text) {
    uint32_t code = 0;
    const size_t length = utf8_decode(text, &code);
    const bool is_blank = code == ' ' || code == '\t' || code == '\f' || code == 0xa0 ||
                          (code >= 0x2000 && code <= 0x200b) || code == 0x202f || code == 0x3000 ||
                          code == 0xfeff;
    return is_blank ? length : 0;
}

static const char *skip_blanks(const char *text) {
    while (blank_length(text) > 0) {
        text += blank_length(text);
    }
    return text;
}

static char *trimmed(const char *text) {
    text = skip_blanks(text);
    const char *end = text;
    while (*skip_blanks(end) != '\0') {
        end = skip_blanks(end) + 1;
    }
    return xasprintf("%.*s", (int)(end - text), text);
}

static bool ends_word(const char *text) {
    return *text == '\0' || *text == '#' || blank_length(text) > 0;
}

/* The functions below return what is wrong, for the caller to free, or NULL. */

static char *read_escape(const char **text, char *byte) {
    const char *at = *text;
    if (at[1] == '"' || at[1] == '\\') {
        *byte = at[1];
        *text += 2;
        return NULL;
    }
    if (at[1] == 'x' && isxdigit((unsigned char)at[2]) && isxdigit((unsigned char)at[3])) {
        *byte = (char)strtol((const char[]){at[2], at[3], '\0'}, NULL, 16);
        *text += 4;
        if (*byte != '\0') {
            return NULL;
        }
    }
    return xstrdup("in double quotes a backslash must begin \\\\, \\\" or \\x01 to \\xff");
}

static char *read_word(const char **text, char *word) {
    const char quote = **text;
    if (quote != '"' && quote != '\'') {
        while (!ends_word(*text)) {
            *word++ = *(*text)++;
        }
        return NULL;
    }
    for (++*text; **text != quote; word++) {
        if (**text == '\0') {
            return xasprintf("the closing %c is missing", quote);
        }
        if (**text == '\\' && quote == '"') {
            char *problem = read_escape(text, word);
            if (problem != NULL) {
                return problem;
            }
        } else {
            *word = *(*text)++;
        }
    }
    return ends_word(++*text) ? NULL : xasprintf("a space must follow the closing %c", quote);
}

static bool is_rule_id(const char *word) {
    const char *dot = strchr(word, '.');
    return dot != NULL && dot > word && dot[1] != '\0' &&
           word[strspn(word, "abcdefghijklmnopqrstuvwxyz0123456789.-_")] == '\0';
}

static char *lower_case(const char *word) {
    char *lower = xstrdup(word);
    for (char *each = lower; *each != '\0'; each++) {
        *each = (char)tolower((unsigned char)*each);
    }
    return lower;
}

static char *read_defect(const char *word, baseline_line *line) {
    line->defect = lower_case(word);
    if (!is_defect_id(line->defect)) {
        return xasprintf("'%s' is not a defect's id, which has %d hexadecimal digits; put # before "
                         "a reason",
                         word, DEFECT_ID_DIGITS);
    }
    return line->verdict == VERDICT_INCONCLUSIVE
               ? xstrdup("a defect is never inconclusive; remove the id, or write fail or deviates")
               : NULL;
}

static char *read_entry(const name_list *words, const char *reason, baseline_line *line) {
    const bool too_many = words->count > ENTRY_WORDS + 1 ||
                          (words->count > ENTRY_WORDS && strchr(words->items[1], '.') == NULL);
    if (words->count < ENTRY_WORDS || too_many) {
        return xasprintf("expected TARGET RULE VERDICT [DEFECT] but found %zu word%s%s",
                         words->count, words->count > 1 ? "s" : "",
                         too_many ? "; put # before a reason, and quotes round a name with spaces"
                                  : ", apart by spaces");
    }
    line->target = xstrdup(words->items[0]);
    line->rule = lower_case(words->items[1]);
    line->reason = trimmed(reason);
    if (!has_text(line->target)) {
        return xstrdup("the target's name is empty");
    }
    if (!is_rule_id(line->rule)) {
        return xasprintf("'%s' is not a rule id; 'lastcall list rules' shows them",
                         words->items[1]);
    }
    if (!verdict_parse(words->items[2], &line->verdict)) {
        return xasprintf("'%s' is not a verdict; write fail, deviates or inconclusive",
                         words->items[2]);
    }
    if (line->verdict == VERDICT_PASS || line->verdict == VERDICT_SKIP) {
        return xasprintf("'%s' never gates, so remove the line; a baseline lists fail, deviates or "
                         "inconclusive",
                         words->items[2]);
    }
    return words->count > ENTRY_WORDS ? read_defect(words->items[ENTRY_WORDS], line) : NULL;
}

static char *read_version(const char *comment, baseline_line *line) {
    if (strncasecmp(comment, BASELINE_HEADER, strlen(BASELINE_HEADER)) != 0) {
        return NULL;
    }
    char *end = NULL;
    const long version = strtol(comment + strlen(BASELINE_HEADER), &end, 10);
    line->version = *skip_blanks(end) == '\0' ? version : 0;
    if (line->version > BASELINE_VERSION) {
        return xasprintf("this is a baseline of version %ld, but this lastcall reads up to version "
                         "%d; use a newer lastcall",
                         version, BASELINE_VERSION);
    }
    return NULL;
}

static char *check_characters(const char *text, size_t size) {
    if (size > BASELINE_MAX_LINE) {
        return xasprintf("the line is longer than the limit of %d bytes", BASELINE_MAX_LINE);
    }
    for (size_t i = 0, length = 0; i < size; i += length) {
        uint32_t code = 0;
        length = utf8_decode(text + i, &code);
        if (length == 0) {
            return xasprintf("byte 0x%02x is not UTF-8; save the file as UTF-8",
                             (unsigned char)text[i]);
        }
        if ((code < ' ' && blank_length(text + i) == 0) || code == 0x7f) {
            return xasprintf("control character 0x%02x is not text; remove it", code);
        }
    }
    return NULL;
}

static char *read_line(baseline_line *line) {
    name_list words = {0};
    char *problem = NULL;
    const char *text = skip_blanks(line->text);
    while (problem == NULL && *text != '\0' && *text != '#') {
        char word[BASELINE_MAX_LINE + 1] = {0};
        problem = read_word(&text, word);
        name_list_add(&words, word);
        text = skip_blanks(text);
    }
    if (problem == NULL) {
        const char *comment = skip_blanks(text + (*text == '#'));
        problem = words.count > 0 ? read_entry(&words, comment, line) : read_version(comment, line);
    }
    name_list_free(&words);
    return problem;
}

static bool read_lines(input text, baseline *out, char **error) {
    const char *const end = text.bytes + text.size;
    for (const char *start = text.bytes; start < end;) {
        const char *stop = start;
        while (stop < end && *stop != '\n' && *stop != '\r') {
            stop++;
        }
        baseline_line *line = APPEND(out->lines, out->lines_count);
        line->number = (unsigned)out->lines_count;
        char *problem = out->lines_count > BASELINE_MAX_LINES
                            ? xasprintf("more than the limit of %d lines", BASELINE_MAX_LINES)
                            : check_characters(start, (size_t)(stop - start));
        if (problem == NULL) {
            line->text = xasprintf("%.*s", (int)(stop - start), start);
            problem = read_line(line);
        }
        if (problem != NULL) {
            fail_with(error, "%s:%u: %s", out->path, line->number, problem);
            free(problem);
            return false;
        }
        start = stop + (starts_with(stop, "\r\n") ? 2 : stop < end);
    }
    return true;
}

bool baseline_parse(const char *name, const char *bytes, size_t size, baseline *out, char **error) {
    *out = (baseline){.path = xstrdup(name)};
    input text;
    const bool parsed =
        input_decode(name, bytes, size, &text, error) && read_lines(text, out, error);
    free(text.bytes);
    if (!parsed) {
        baseline_free(out);
    }
    return parsed;
}

bool baseline_read(const char *path, baseline *out, char **error) {
    *out = (baseline){0};
    input file;
    if (!input_read(path, "baseline", BASELINE_MAX_MIB, &file, error)) {
        return false;
    }
    const bool parsed = baseline_parse(path, file.bytes, file.size, out, error);
    free(file.bytes);
    return parsed;
}

bool baseline_read_if_present(const char *path, baseline *out, char **error) {
    struct stat status;
    if (path_is_stdout(path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        *out = (baseline){.path = xstrdup(path)};
        return true;
    }
    return baseline_read(path, out, error);
}
