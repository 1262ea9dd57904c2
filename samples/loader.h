/* SPDX-License-Identifier: GPL-2.0 */
/* What the loaders of the BPF samples share. Errors end the program. */
#ifndef LOADER_H
#define LOADER_H

#include <err.h>
#include <errno.h>
#include <librtrie.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define EXIT_ERROR 2

/* The id by which a BPF program knows the table @name, which must be of @kind. */
static inline __u64 table_id(const char *name, enum rtrie_kind kind)
{
	int fd = rtrie_open(name, O_RDONLY);
	struct rtrie_table_spec spec;
	struct rtrie_info info;
	int ret = fd < 0 ? fd : rtrie_info(fd, &info);

	if (!ret)
		ret = rtrie_describe(fd, NULL, &spec);
	if (ret == -ENOENT)
		errx(EXIT_ERROR, "there is no table '%s'; make it with 'rtrie create'", name);
	if (ret)
		errx(EXIT_ERROR, "cannot open table '%s': %s", name, strerror(-ret));
	if (!(info.features & RTRIE_FEATURE_KFUNCS))
		errx(EXIT_ERROR, "rtrie.ko has no kfuncs; it needs to be built with BTF");
	if (spec.kind != kind)
		errx(EXIT_ERROR, "table '%s' is of the wrong kind; see 'rtrie create --help'",
		     name);
	close(fd);
	return spec.id;
}

/* Run @command and return its status. Without one, wait to be killed. */
static inline int run_command(char **command)
{
	int status;
	pid_t pid;

	while (!command[0])
		pause();
	errno = posix_spawnp(&pid, command[0], NULL, NULL, command, environ);
	if (errno || waitpid(pid, &status, 0) < 0)
		err(EXIT_ERROR, "cannot run %s", command[0]);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

#endif /* LOADER_H */
