#include "tests/model/waits/wait.h"

#include <stdio_ext.h>
#include <sys/eventfd.h>
#include <wchar.h>

/* glibc declares these only for fortified or old code. */
char *gets(char *);
size_t _IO_getline(FILE *, char *, size_t, int, int);
char *__gets_chk(char *, size_t);
char *__fgets_chk(char *, size_t, int, FILE *);
wchar_t *__fgetws_chk(wchar_t *, size_t, int, FILE *);
size_t __fread_chk(void *, size_t, size_t, size_t, FILE *);
int __printf_chk(int, const char *, ...);
int __fprintf_chk(FILE *, int, const char *, ...);
int __dprintf_chk(int, int, const char *, ...);
int __wprintf_chk(int, const wchar_t *, ...);
int __fwprintf_chk(FILE *, int, const wchar_t *, ...);
int __vprintf_chk(int, const char *, va_list);
int __vfprintf_chk(FILE *, int, const char *, va_list);
int __vdprintf_chk(int, int, const char *, va_list);
int __vwprintf_chk(int, const wchar_t *, va_list);
int __vfwprintf_chk(FILE *, int, const wchar_t *, va_list);

#define SLOW (RESTARTS | POINT)

static FILE *saved_input, *saved_output;

/* The stream also stands in for a standard one, which glibc lets a program assign. */
static void open_stream(const char *mode, int buffering) {
    saved_input = stdin;
    saved_output = stdout;
    scene.stream = fdopen(dup(scene.end), mode);
    MUST(scene.stream != NULL && setvbuf(scene.stream, NULL, buffering, 0) == 0);
    *(mode[0] == 'r' ? &stdin : &stdout) = scene.stream;
}

static void place_input(void) {
    place_empty_pipe();
    open_stream("r", _IOFBF);
}

static void place_output(void) {
    place_full_pipe();
    open_stream("w", _IONBF);
}

static void place_buffered_output(void) {
    place_full_pipe();
    open_stream("w", _IOFBF);
    fputc('x', scene.stream);
}

static void close_stream(void) {
    stdin = saved_input;
    stdout = saved_output;
    if (scene.stream != NULL) {
        __fpurge(scene.stream);
        fclose(scene.stream);
    }
    close_scene();
}

static const obstacle no_input = {place_input, send_a_line, close_stream, false};
static const obstacle no_room = {place_output, make_room, close_stream, false};
static const obstacle unflushed = {place_buffered_output, make_room, close_stream, false};

static long got(const void *text) { return text != NULL ? 1 : -1; }

static char *line;
static size_t line_size;
static wchar_t wide[8];
static int number;

PLAIN(fgetc, "getc fgetc_unlocked getc_unlocked _IO_getc __uflow", no_input, SLOW, scene.stream);
PLAIN(getw, "", no_input, SLOW, scene.stream);
WAIT(getchar, "getchar_unlocked", no_input, SLOW, CALL(getchar)());
WAIT(fgets, "fgets_unlocked _IO_fgets", no_input, SLOW,
     got(CALL(fgets)(scene.buffer, 8, scene.stream)));
WAIT(__fgets_chk, "__fgets_unlocked_chk", no_input, SLOW,
     got(CALL(__fgets_chk)(scene.buffer, 8, 8, scene.stream)));
WAIT(gets, "_IO_gets", no_input, SLOW, got(CALL(gets)(scene.buffer)));
WAIT(__gets_chk, "", no_input, SLOW, got(CALL(__gets_chk)(scene.buffer, 8)));
PLAIN(fread, "fread_unlocked _IO_fread", no_input, SLOW, scene.buffer, 1, 2, scene.stream);
PLAIN(__fread_chk, "__fread_unlocked_chk", no_input, SLOW, scene.buffer, 8, 1, 2, scene.stream);
PLAIN(getline, "", no_input, SLOW, &line, &line_size, scene.stream);
PLAIN(_IO_getline, "", no_input, SLOW, scene.stream, scene.buffer, 8, '\n', 1);
PLAIN(getdelim, "__getdelim", no_input, SLOW, &line, &line_size, '\n', scene.stream);
PLAIN(scanf, "__isoc99_scanf __isoc23_scanf", no_input, SLOW, "%d", &number);
PLAIN(fscanf, "__isoc99_fscanf __isoc23_fscanf", no_input, SLOW, scene.stream, "%d", &number);

PLAIN(fgetwc, "getwc fgetwc_unlocked getwc_unlocked", no_input, SLOW, scene.stream);
WAIT(getwchar, "getwchar_unlocked", no_input, SLOW, CALL(getwchar)());
WAIT(fgetws, "fgetws_unlocked", no_input, SLOW, got(CALL(fgetws)(wide, 8, scene.stream)));
WAIT(__fgetws_chk, "__fgetws_unlocked_chk", no_input, SLOW,
     got(CALL(__fgetws_chk)(wide, 8, 8, scene.stream)));
PLAIN(wscanf, "__isoc99_wscanf __isoc23_wscanf", no_input, SLOW, L"%d", &number);
PLAIN(fwscanf, "__isoc99_fwscanf __isoc23_fwscanf", no_input, SLOW, scene.stream, L"%d", &number);

PLAIN(fputc, "putc fputc_unlocked putc_unlocked _IO_putc", no_room, SLOW, 'x', scene.stream);
PLAIN(putchar, "putchar_unlocked", no_room, SLOW, 'x');
PLAIN(putw, "", no_room, SLOW, 7, scene.stream);
PLAIN(fputs, "fputs_unlocked _IO_fputs", no_room, SLOW, "text", scene.stream);
PLAIN(puts, "_IO_puts", no_room, SLOW, "text");
PLAIN(fwrite, "fwrite_unlocked _IO_fwrite", no_room, SLOW, "text", 1, 4, scene.stream);
PLAIN(printf, "_IO_printf", no_room, SLOW, "%d", 7);
PLAIN(__printf_chk, "", no_room, SLOW, 1, "%d", 7);
PLAIN(fprintf, "_IO_fprintf", no_room, SLOW, scene.stream, "%d", 7);
PLAIN(__fprintf_chk, "", no_room, SLOW, scene.stream, 1, "%d", 7);
PLAIN(fflush, "fflush_unlocked _IO_fflush", unflushed, SLOW, scene.stream);

PLAIN(fputwc, "putwc fputwc_unlocked putwc_unlocked", no_room, SLOW, L'x', scene.stream);
PLAIN(putwchar, "putwchar_unlocked", no_room, SLOW, L'x');
PLAIN(fputws, "fputws_unlocked", no_room, SLOW, L"x", scene.stream);
PLAIN(wprintf, "", no_room, SLOW, L"%d", 7);
PLAIN(__wprintf_chk, "", no_room, SLOW, 1, L"%d", 7);
PLAIN(fwprintf, "", no_room, SLOW, scene.stream, L"%d", 7);
PLAIN(__fwprintf_chk, "", no_room, SLOW, scene.stream, 1, L"%d", 7);

/* A cancel leaves the stream of dprintf, which is on the stack, in glibc's list of streams. */
static long uncancelled(long (*call)(void *), void *symbol) {
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    return call(symbol);
}

/* Calls the symbol with the given arguments and then a list that holds the address of a number. */
#define LISTED(name, ...)                                  \
    static long list_for_##name(void *symbol, ...) {       \
        va_list list;                                      \
        va_start(list, symbol);                            \
        const long result = CALL(name)(__VA_ARGS__, list); \
        va_end(list);                                      \
        return result;                                     \
    }                                                      \
    static long with_list_##name(void *symbol) { return list_for_##name(symbol, &number); }

#define WITH_LIST(name, aliases, hindrance, ...) \
    LISTED(name, __VA_ARGS__)                    \
    WAIT_NAMED(name, #name, #name " " aliases, hindrance, SLOW, with_list_##name(symbol))

WITH_LIST(vscanf, "__isoc99_vscanf __isoc23_vscanf", no_input, "%d");
WITH_LIST(vfscanf, "__vfscanf __isoc99_vfscanf __isoc23_vfscanf", no_input, scene.stream, "%d");
WITH_LIST(vwscanf, "__isoc99_vwscanf __isoc23_vwscanf", no_input, L"%d");
WITH_LIST(vfwscanf, "__isoc99_vfwscanf __isoc23_vfwscanf", no_input, scene.stream, L"%d");
WITH_LIST(vprintf, "", no_room, "x");
WITH_LIST(__vprintf_chk, "", no_room, 1, "x");
WITH_LIST(vfprintf, "_IO_vfprintf", no_room, scene.stream, "x");
WITH_LIST(__vfprintf_chk, "", no_room, scene.stream, 1, "x");
WITH_LIST(vwprintf, "", no_room, L"x");
WITH_LIST(__vwprintf_chk, "", no_room, 1, L"x");
WITH_LIST(vfwprintf, "", no_room, scene.stream, L"x");
WITH_LIST(__vfwprintf_chk, "", no_room, scene.stream, 1, L"x");

LISTED(vdprintf, scene.end, "x")
LISTED(__vdprintf_chk, scene.end, 1, "x")
static long print_plainly(void *symbol) { return CALL(dprintf)(scene.end, "%d", 7); }
static long print_checked(void *symbol) { return CALL(__dprintf_chk)(scene.end, 1, "%d", 7); }

/* Since glibc 2.37 these write again after EINTR. */
#define DIRECT (__GLIBC_PREREQ(2, 37) ? STEADY : RESTARTS)

WAIT(dprintf, "", full_pipe, DIRECT, uncancelled(print_plainly, symbol));
WAIT(__dprintf_chk, "", full_pipe, DIRECT, uncancelled(print_checked, symbol));
WAIT(vdprintf, "", full_pipe, DIRECT, uncancelled(with_list_vdprintf, symbol));
WAIT(__vdprintf_chk, "", full_pipe, DIRECT, uncancelled(with_list___vdprintf_chk, symbol));

static FILE *given_away(void) {
    FILE *const stream = scene.stream;
    scene.stream = NULL;
    return stream;
}

static long closed(FILE *stream) {
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    return stream != NULL ? fclose(stream) : -1;
}

PLAIN(fclose, "_IO_fclose", unflushed, SLOW, given_away());
WAIT(fopen, "fopen64 _IO_fopen", unopened_fifo, SLOW, closed(CALL(fopen)(scene.path, "r")));
WAIT(freopen, "freopen64", unopened_fifo, SLOW,
     closed(CALL(freopen)(scene.path, "r", fdopen(eventfd(0, 0), "r"))));

static void lock_stream(void) {
    place_input();
    send_a_line();
    flockfile(scene.stream);
}

static void unlock_stream(void) { funlockfile(scene.stream); }

static const obstacle locked_stream = {lock_stream, unlock_stream, close_stream, false};

WAIT(flockfile, "_IO_flockfile", locked_stream, STEADY,
     (CALL(flockfile)(scene.stream), unlock_stream(), 0));
PLAIN(ungetc, "_IO_ungetc", locked_stream, STEADY, 'x', scene.stream);
