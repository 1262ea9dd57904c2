// SPDX-License-Identifier: GPL-2.0
/* The service's small files. Each is replaced at one instant, so a crash leaves it whole. */
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <unistd.h>

#include "block.h"

/* Returns all of a text file as a new string, or NULL. */
char *get_file(const char *path)
{
	FILE *file = fopen(path, "re");
	char *text = NULL;
	size_t size;

	if (!file)
		return NULL;
	if (getdelim(&text, &size, '\0', file) < 0) {
		free(text);
		text = NULL;
	}
	fclose(file);
	return text;
}

/* Returns false, with errno set, if the file stays as it was. */
bool put_file(const char *path, const char *text)
{
	char *old = get_file(path), *new;
	int fd, error = 0;

	if (old && !strcmp(old, text))
		return true;
	new = text_of("%s.new", path);
	fd = open(new, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	if (fd < 0)
		return false;
	if (!write_all(fd, text, strlen(text)) || fsync(fd) || rename(new, path)) {
		error = errno;
		unlink(new);
	}
	close(fd);
	errno = error;
	return !error;
}

/*
 * Keep @text on the disk for the next boot, and in RUN_DIR, where it is still current if the
 * disk is full. Returns whether it is on the disk.
 */
bool remember(const char *name, const char *text)
{
	const char *current = text_of(RUN_DIR "/%s", name);

	if (!put_file(current, text))
		unlink(current);
	return put_file(text_of(STATE_DIR "/%s", name), text);
}

/* The newer of the two files that remember() has written, or NULL. */
char *remembered_path(const char *name)
{
	char *path = text_of(RUN_DIR "/%s", name);

	if (access(path, F_OK))
		path = text_of(STATE_DIR "/%s", name);
	return access(path, F_OK) ? NULL : path;
}

/* Remove the files that fit @pattern, but for those that @keeps, if that is not NULL. */
void remove_files(const char *directory, const char *pattern,
		  bool (*keeps)(const char *name, const void *arg), const void *arg)
{
	DIR *files = opendir(directory);
	const struct dirent *file;

	if (!files)
		return;
	while ((file = readdir(files))) {
		if (!fnmatch(pattern, file->d_name, 0) && !(keeps && keeps(file->d_name, arg)))
			unlinkat(dirfd(files), file->d_name, 0);
	}
	closedir(files);
}

/* The path of one of the programs that are installed with this one. */
char *beside_us(const char *name)
{
	char path[PATH_MAX];
	ssize_t len = readlink("/proc/self/exe", path, sizeof(path));

	if (len <= 0)
		die("cannot find %s without /proc: %s", name, strerror(errno));
	return text_of("%.*s/%s", (int)((char *)memrchr(path, '/', len) - path), path, name);
}
