// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: own [--persist] TABLE COMMAND...
 *
 * Make an owned table with the key "mine", and hold it while the command runs.
 */
#include <err.h>
#include <librtrie.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	int persist = argc > 1 && !strcmp(argv[1], "--persist"), fd = rtrie_open(NULL, O_RDWR);
	unsigned int flags = RTRIE_TABLE_OWNED | (persist ? RTRIE_TABLE_PERSIST : 0);
	char **words = argv + 1 + persist;
	int status;
	pid_t pid;

	if (argc < 3 + persist || rtrie_create(fd, words[0], RTRIE_KIND_BYTES, flags, 0) ||
	    rtrie_insert(fd, "mine", 4, 1, 0))
		errx(125, "bad arguments, or no table");
	if (posix_spawnp(&pid, words[1], NULL, NULL, words + 1, environ) ||
	    waitpid(pid, &status, 0) < 0)
		errx(125, "cannot run %s", words[1]);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 125;
}
