/* Makes reads misbehave at one place in the input. `faults.rs` loads this with LD_PRELOAD.
 *
 * FAULT_INODE  the file or FIFO to meddle with
 * FAULT_AT     the offset of the fault
 * FAULT_KIND   "fail" for an I/O error, "short" for reads of a few bytes, or "stall"
 * FAULT_DELAY  how many microseconds a read that meets the fault takes
 */
#define _GNU_SOURCE
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static long long setting(const char *name) { return atoll(getenv(name)); }

static int is_target(int fd) {
    struct stat status;
    return fstat(fd, &status) == 0 && (long long)status.st_ino == setting("FAULT_INODE");
}

/* How many of `count` bytes a read at `offset` may have, or -1 if it fails. */
static ssize_t allowed(long long offset, size_t count) {
    long long at = setting("FAULT_AT");
    if (offset + (long long)count <= at || offset >= at + 64) return count;
    if (offset < at) return at - offset;
    if (offset == at) usleep(setting("FAULT_DELAY"));
    if (!strcmp(getenv("FAULT_KIND"), "fail")) {
        errno = EIO;
        return -1;
    }
    return !strcmp(getenv("FAULT_KIND"), "short") && count > 3 ? 3 : count;
}

ssize_t read(int fd, void *buffer, size_t count) {
    /* A FIFO has no position, so its bytes are counted here. One thread reads it at a time. */
    static long long passed;
    if (!is_target(fd)) return syscall(SYS_read, fd, buffer, count);
    long long position = lseek(fd, 0, SEEK_CUR);
    ssize_t most = allowed(position < 0 ? passed : position, count);
    ssize_t len = most < 0 ? -1 : syscall(SYS_read, fd, buffer, most);
    if (len > 0) passed += len;
    return len;
}
