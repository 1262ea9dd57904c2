// SPDX-License-Identifier: GPL-2.0
/* Finding symbolic links in a path, which keep it from ever matching a resolved one. */
#include <errno.h>
#include <limits.h>
#include <linux/openat2.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "cli.h"

/* Returns 0 if @path can be reached without a symbolic link, or else an errno. */
static int resolve(const char *path)
{
	struct open_how how = { .flags = O_PATH | O_CLOEXEC, .resolve = RESOLVE_NO_SYMLINKS };
	int fd = syscall(SYS_openat2, AT_FDCWD, path, &how, sizeof(how));

	if (fd < 0)
		return errno;
	close(fd);
	return 0;
}

/* Copy to @out the first directory of @path that is missing, and return its length; or 0. */
static size_t find_missing(const char *path, char out[PATH_MAX])
{
	for (size_t len = 1; len < PATH_MAX && path[len - 1]; len++) {
		if (path[len - 1] != '/')
			continue;
		*(char *)mempcpy(out, path, len) = '\0';
		if (resolve(out) == ENOENT)
			return len;
	}
	return 0;
}

/*
 * Whether the part of the full @path that exists on this machine has a symbolic link. Paths
 * from another machine tend to lie in one directory that is missing here, and then need no
 * system call each. Finding that directory takes several, so it is sought only now and then.
 */
bool has_symlink(const char *path)
{
	static size_t missing_len, misses;
	static char missing[PATH_MAX];
	int err;

	if (*path != '/' || (missing_len && !strncmp(path, missing, missing_len)))
		return false;
	err = resolve(path);
	if (err == ENOENT && misses++ % 64 == 0)
		missing_len = find_missing(path, missing);
	return err == ELOOP;
}
