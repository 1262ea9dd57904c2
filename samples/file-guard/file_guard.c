// SPDX-License-Identifier: GPL-2.0
/*
 * Load the file guard, for as long as this process lives. It binds every process, or
 * with --learn or --only just the command and its descendants.
 */
#include <sys/pidfd.h>

#include "file_guard.skel.h"
#include "loader.h"

/* Each task that this process starts from now on is followed too. */
static void follow_self(const struct bpf_map *followed)
{
	int self = pidfd_open(getpid(), 0), unused = 0;

	if (self < 0 || bpf_map__update_elem(followed, &self, sizeof(self), &unused,
					     sizeof(unused), BPF_ANY))
		err(EXIT_ERROR, "cannot follow the command");
	close(self);
}

/* Wait for the queue of a table that learns, and count its losses. */
static __u64 dropped(int fd, const char *name)
{
	struct rtrie_table_ext ext = {};

	if (rtrie_sync(fd) || rtrie_describe_ext(fd, NULL, &ext))
		errx(EXIT_ERROR, "cannot check table '%s'", name);
	if (!(ext.spec.flags & RTRIE_TABLE_LEARN))
		errx(EXIT_ERROR, "table '%s' does not learn; make one with 'rtrie create --learn'",
		     name);
	return ext.dropped;
}

/* A policy with a gap would break the command later, so that is an error now. */
static int learn_command(struct file_guard_bpf *guard, int fd, const char *name, char **command)
{
	__u64 before = dropped(fd, name);
	int status = run_command(command);

	if (guard->bss->missed || dropped(fd, name) != before)
		errx(EXIT_ERROR, "some paths were not learnt");
	return status;
}

int main(int argc, char **argv)
{
	bool learn = argc > 3 && !strcmp(argv[1], "--learn");
	bool only = argc > 3 && !strcmp(argv[1], "--only");
	bool allow = argc > 3 && !strcmp(argv[1], "--allow");
	bool follow = learn || only;
	int first = allow ? 3 : 1 + follow;
	const char *name = argv[first];
	char **command = argv + first + 1;
	struct file_guard_bpf *guard;
	int status, fd = -1;
	__u64 id;

	if (argc < 2 || name[0] == '-')
		errx(EXIT_ERROR, "usage: file_guard [--allow TABLE] TABLE [COMMAND...]\n"
		     "   or: file_guard {--learn | --only} TABLE COMMAND...");
	id = table_id(name, RTRIE_KIND_PATH);
	/* Later, the device would be learnt as one of the command's paths. */
	if (learn) {
		fd = rtrie_open(name, O_RDWR);
		if (fd < 0)
			errx(EXIT_ERROR, "cannot open table '%s': %s", name, strerror(-fd));
	}

	guard = file_guard_bpf__open();
	if (!guard)
		err(EXIT_ERROR, "cannot open the program");
	guard->bss->table_id = id;
	guard->bss->allow_id = allow ? table_id(argv[2], RTRIE_KIND_PATH) : 0;
	bpf_program__set_autoload(guard->progs.deny_covered, !follow);
	bpf_program__set_autoload(guard->progs.learn, learn);
	bpf_program__set_autoload(guard->progs.allow_only, only);
	bpf_program__set_autoload(guard->progs.follow, follow);
	if (file_guard_bpf__load(guard))
		err(EXIT_ERROR, "cannot load the program");
	if (file_guard_bpf__attach(guard))
		err(EXIT_ERROR, "cannot attach the program");
	if (follow)
		follow_self(guard->maps.followed);

	status = learn ? learn_command(guard, fd, name, command) : run_command(command);
	file_guard_bpf__destroy(guard);
	return status;
}
