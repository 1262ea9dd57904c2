// SPDX-License-Identifier: GPL-2.0
/* rtrie-block-fetch: take jobs from the socket on standard input, and run them side by side. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <unistd.h>

#include "fetch.h"

#define FDS_MAX	3
#define CHUNK	65536

static size_t size_of(int fd)
{
	return lseek(fd, 0, SEEK_END);
}

static bool send_file(int to, int from)
{
	off_t at = 0;
	ssize_t sent;

	do {
		sent = sendfile(to, from, &at, BODY_MAX);
	} while (sent > 0);
	return !sent;
}

/* Put @bytes, which will not change, into a pipe without copying them. */
static bool lend(int pipe, char *bytes, size_t size)
{
	for (ssize_t lent; size; bytes += lent, size -= lent) {
		lent = vmsplice(pipe, &(struct iovec){ bytes, size }, 1, 0);
		if (lent < 0)
			return false;
	}
	return true;
}

static bool have_same_bytes(int a, int b)
{
	static char first[CHUNK], second[CHUNK];
	size_t size = size_of(a);

	if (size != size_of(b))
		return false;
	for (off_t at = 0; (size_t)at < size; at += CHUNK) {
		ssize_t got = pread(a, first, CHUNK, at);

		if (got <= 0 || pread(b, second, CHUNK, at) != got || memcmp(first, second, got))
			return false;
	}
	return true;
}

/* Returns a file with the source as it is now, which nobody else can change. */
static int get_body(struct reply *reply, int copy, int file)
{
	int body = memfd_create("body", 0);

	if (body < 0)
		fail(reply, ": %s", strerror(errno));
	if (getenv(JOB_URL))
		download(reply, getenv(JOB_URL), body);
	else if (!send_file(body, file))
		fail(reply, ": cannot read: %s", strerror(errno));
	if (size_of(body) > FILE_MAX)
		fail(reply, ": more than %llu MiB, the limit for a file", FILE_MAX >> 20);
	if (copy >= 0 && have_same_bytes(body, copy))
		finish(reply, JOB_UNCHANGED);
	return body;
}

static void run(const int *fds)
{
	int copy = getenv(JOB_COPY) ? fds[1] : -1, file = fds[copy < 0 ? 1 : 2], body = -1;
	static struct reply reply;
	struct report *report = &reply.report;
	char hosts[sizeof(report->hosts)];
	size_t text_size;
	char *text;

	reply.fd = fds[0];
	reply.text = open_memstream(&text, &text_size);
	if (!reply.text)
		fail(&reply, ": out of memory");
	if (getenv(JOB_URL) || getenv(JOB_FILE))
		body = get_body(&reply, copy, file);

	/* What fails from here on has reached its host, and is no reason to free that. */
	stpcpy(hosts, report->hosts);
	*report->hosts = '\0';
	compile(&reply, body < 0 ? copy : body);
	stpcpy(report->hosts, hosts);
	if (fclose(reply.text))
		fail(&reply, ": out of memory");

	report->outcome = JOB_PARSED;
	report->text_size = text_size;
	report->body_size = body < 0 ? 0 : size_of(body);
	report->rules_size = reply.rules.size;
	_exit(!write_all(reply.fd, report, sizeof(*report)) ||
	      !write_all(reply.fd, text, text_size) || (body >= 0 && !send_file(reply.fd, body)) ||
	      !lend(reply.fd, reply.rules.data, reply.rules.size));
}

/* Start the next job. Returns false when there are no more. */
static bool start_job(void)
{
	static char job[JOB_SIZE_MAX + 1];
	union {
		struct cmsghdr head;
		char bytes[CMSG_SPACE(FDS_MAX * sizeof(int))];
	} control;
	struct iovec strings = { job, JOB_SIZE_MAX };
	struct msghdr message = {
		.msg_iov = &strings, .msg_iovlen = 1,
		.msg_control = &control, .msg_controllen = sizeof(control),
	};
	ssize_t size = recvmsg(STDIN_FILENO, &message, 0);
	int fds[FDS_MAX] = { -1, -1, -1 };

	if (size < 0)
		err(2, "cannot take a job");
	if (!size || !CMSG_FIRSTHDR(&message) || control.head.cmsg_len > CMSG_LEN(sizeof(fds)))
		return false;
	memcpy(fds, CMSG_DATA(&control.head), control.head.cmsg_len - CMSG_LEN(0));
	job[size] = '\0';

	if (!fork()) {
		/* One list must not get to see the jobs of the others. */
		close(STDIN_FILENO);
		memset(job + size, 0, sizeof(job) - size);
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		for (char *string = job; *string; string += strlen(string) + 1)
			putenv(string);
		run(fds);
	}
	for (int i = 0; i < FDS_MAX && fds[i] >= 0; i++)
		close(fds[i]);
	return true;
}

/* Once rtrie-block has closed the socket, nobody waits for the jobs, and they die with us. */
int main(void)
{
	if (!geteuid())
		errx(2, "this reads what strangers send, and does not run as root");
	/* Other processes of this user are not to read a URL from our memory. */
	prctl(PR_SET_DUMPABLE, 0);
	signal(SIGCHLD, SIG_IGN);
	if (send(STDIN_FILENO, JOB_GREETING, sizeof(JOB_GREETING), 0) < 0)
		err(2, "only rtrie-block runs this");
	while (start_job())
		;
	return 0;
}
