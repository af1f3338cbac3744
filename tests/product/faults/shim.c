/* Loaded into the program with LD_PRELOAD. It counts the calls that change a disk, and fails from number FAULT_AT on.
 *
 * With FAULT=kill the process dies there, half way through a write. With FAULT=full, that call and each later one that
 * needs room fails as on a full disk. Either way it first says "FAULT" on standard error. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static atomic_long calls;

static int is_kill(void) { return strcmp(getenv("FAULT"), "kill") == 0; }

static int is_due(void) {
    long number = calls++, first = atol(getenv("FAULT_AT"));
    if (number == first) syscall(SYS_write, 2, "FAULT\n", 6);
    return number >= first;
}

static int is_file(int descriptor) {
    struct stat facts;
    return fstat(descriptor, &facts) == 0 && (S_ISREG(facts.st_mode) || S_ISDIR(facts.st_mode));
}

static int fail(void) {
    if (is_kill()) raise(SIGKILL);
    errno = ENOSPC;
    return -1;
}

ssize_t write(int file, const void *bytes, size_t count) {
    if (!is_file(file) || !is_due()) return REAL(write)(file, bytes, count);
    if (is_kill()) REAL(write)(file, bytes, count / 2);
    return fail();
}

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t at) {
    if (!is_due()) return REAL(pwrite64)(file, bytes, count, at);
    if (is_kill()) REAL(pwrite64)(file, bytes, count / 2, at);
    return fail();
}

ssize_t copy_file_range(int from, off64_t *from_at, int to, off64_t *to_at, size_t count, unsigned flags) {
    return is_due() ? fail() : REAL(copy_file_range)(from, from_at, to, to_at, count, flags);
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    int is_new = (flags & O_CREAT) && access(path, F_OK) != 0;
    return is_new && is_due() ? fail() : REAL(open64)(path, flags, mode);
}

int mkdir(const char *path, mode_t mode) { return access(path, F_OK) != 0 && is_due() ? fail() : REAL(mkdir)(path, mode); }

/* These need no room, so only a kill meets them. */
int fsync(int file) { return is_kill() && is_due() ? fail() : REAL(fsync)(file); }
int ftruncate64(int file, off64_t length) { return is_kill() && is_due() ? fail() : REAL(ftruncate64)(file, length); }
int unlink(const char *path) { return is_kill() && is_due() ? fail() : REAL(unlink)(path); }

/* A folder may have to grow for a new name. */
int rename(const char *from, const char *to) { return is_due() ? fail() : REAL(rename)(from, to); }
