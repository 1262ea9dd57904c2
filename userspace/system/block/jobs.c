// SPDX-License-Identifier: GPL-2.0
/* Giving the fetcher its jobs, and checking what it sends back: see job.h. */
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "block.h"

/* That of rtrie-block-fetch.socket. */
#define FETCHER_SOCKET	"/run/rtrie-block-fetch.socket"
#define NOBODY		65534

#define GREETING_SECONDS 120
#define PIPE_SIZE	(1 << 20)

/* How the machine reaches the web, as curl(1) would learn it. */
static const char *const passed_on[] = {
	"http_proxy", "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY", "no_proxy",
	"NO_PROXY", "CURL_CA_BUNDLE", "SSL_CERT_FILE", "SSL_CERT_DIR",
};

static void __noreturn become_fetcher(int socket)
{
	char *path = beside_us("rtrie-block-fetch"), *const none[] = { NULL };
	int program = open(path, O_PATH | O_CLOEXEC);

	if (program < 0 || dup2(socket, STDIN_FILENO) < 0 || fcntl(STDIN_FILENO, F_SETFD, 0) ||
	    chdir("/") || setgroups(0, NULL) || setgid(NOBODY) || setuid(NOBODY) ||
	    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		die("cannot run %s without privilege: %s", path, strerror(errno));
	close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
	fexecve(program, (char *const []){ path, NULL }, none);
	die("cannot run %s: %s", path, strerror(errno));
}

static bool is_greeted(int fd)
{
	static const struct timeval patience = { .tv_sec = GREETING_SECONDS };
	char greeting[sizeof(JOB_GREETING) + 1];

	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
	return recv(fd, greeting, sizeof(greeting), 0) == sizeof(JOB_GREETING) &&
	       !memcmp(greeting, JOB_GREETING, sizeof(JOB_GREETING));
}

/* systemd starts the fetcher in a sandbox. Where it does not or cannot, we start it as nobody. */
static int connect_to_fetcher(void)
{
	const struct sockaddr_un address = { AF_UNIX, FETCHER_SOCKET };
	int ends[2] = { socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0) };
	pid_t child;

	if (!connect(ends[0], (const struct sockaddr *)&address, sizeof(address))) {
		if (is_greeted(ends[0]))
			return ends[0];
		say("rtrie-block-fetch@.service does not start; fetching as the user nobody");
	}
	close(ends[0]);

	fflush(stdout);
	child = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) ?: fork();
	if (child < 0)
		die("cannot start the fetcher: %s", strerror(errno));
	if (!child)
		become_fetcher(ends[1]);
	close(ends[1]);
	if (!is_greeted(ends[0]))
		die("the fetcher does not start, or is of another release");
	return ends[0];
}

/**
 * struct request - a job that is being written
 * @strings: The stream that takes its strings.
 * @bytes: Those strings.
 * @fds: Its descriptors. The first is set when it is sent.
 * @nr_fds: How many there are.
 */
struct request {
	FILE *strings;
	struct iovec bytes;
	int fds[3];
	size_t nr_fds;
};

/* Nothing is added if @value is NULL. */
static void add(struct request *request, const char *name, const char *value)
{
	if (value)
		fprintf(request->strings, "%s=%s%c", name, value, '\0');
}

static void add_flag(struct request *request, const char *name, bool flag)
{
	add(request, name, flag ? "yes" : NULL);
}

/* Returns NULL, or else why the file is not added. */
static const char *add_file(struct request *request, const char *name, const char *path)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	struct stat file;

	if (fd < 0)
		return strerror(errno);
	if (fstat(fd, &file) || !S_ISREG(file.st_mode)) {
		close(fd);
		return "it is not a regular file";
	}
	request->fds[request->nr_fds++] = fd;
	add_flag(request, name, true);
	return NULL;
}

/* Returns as add_file() does for the source's copy. */
static const char *begin(struct request *request, const struct settings *settings,
			 const struct source *source, bool inherited)
{
	const char *kept = source->record[FIELD_KEPT_SUFFIXES] ?: "";

	*request = (struct request){ .nr_fds = 1 };
	request->strings = allocated(open_memstream((char **)&request->bytes.iov_base,
						    &request->bytes.iov_len));
	add_flag(request, JOB_EXCEPTING, source->excepting);
	add_flag(request, JOB_ANY_SINK, settings->any_sink || source->record[FIELD_KEPT_SINK]);

	/* Whoever writes a suffix into a file of their own means it. */
	if (is_url(source) && !inherited && !is_among("all", 3, settings->suffixes))
		add(request, JOB_SUFFIXES, text_of("%s %s", settings->suffixes, kept));
	return add_file(request, JOB_COPY, source->copy);
}

/* Start the job, or with an @error make it one that has failed. */
static void send_job(struct job *job, struct request *request, const char *error)
{
	static int fetcher = -1;
	union {
		struct cmsghdr head;
		char bytes[CMSG_SPACE(sizeof(request->fds))];
	} control = {};
	size_t size = request->nr_fds * sizeof(*request->fds);
	struct msghdr message = {
		.msg_iov = &request->bytes, .msg_iovlen = 1,
		.msg_control = &control, .msg_controllen = CMSG_SPACE(size),
	};
	int ends[2];

	if (fetcher < 0)
		fetcher = connect_to_fetcher();
	if (fclose(request->strings) || pipe2(ends, O_CLOEXEC))
		die("cannot make a job for the fetcher: %s", strerror(errno));
	fcntl(ends[0], F_SETPIPE_SZ, PIPE_SIZE);
	*job = (struct job){ .fd = ends[0] };
	request->fds[0] = ends[1];

	control.head = (struct cmsghdr){ CMSG_LEN(size), SOL_SOCKET, SCM_RIGHTS };
	memcpy(CMSG_DATA(&control.head), request->fds, size);
	if (error)
		snprintf(job->report.error, sizeof(job->report.error), ": %s", error);
	else if (sendmsg(fetcher, &message, MSG_NOSIGNAL) < 0)
		snprintf(job->report.error, sizeof(job->report.error),
			 ": the fetcher takes no job: %s", strerror(errno));
	for (size_t i = 0; i < request->nr_fds; i++)
		close(request->fds[i]);
}

/* Get the source anew, and parse it unless it is the same as its copy. */
void start_fetching(struct job *job, const struct settings *settings, const struct source *source)
{
	struct request request;
	bool has_copy = !begin(&request, settings, source, false);

	if (!is_url(source)) {
		send_job(job, &request, add_file(&request, JOB_FILE, source->location));
		return;
	}
	add(&request, JOB_URL, source->location);
	if (has_copy && knows_copy(source)) {
		add(&request, JOB_ETAG, source->record[FIELD_ETAG]);
		add(&request, JOB_MODIFIED, source->record[FIELD_MODIFIED]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(passed_on); i++)
		add(&request, passed_on[i], getenv(passed_on[i]));
	send_job(job, &request, NULL);
}

/* Parse the source's copy. Unless @name is NULL, only the rules for that are wanted. */
void start_parsing(struct job *job, const struct settings *settings, const struct source *source,
		   const char *name)
{
	struct request request;
	const char *error = begin(&request, settings, source, source->inherited);

	add(&request, JOB_NAME, name);
	add_flag(&request, JOB_INHERITED, source->inherited && !name);
	send_job(job, &request, error);
}

/* Make the @size bytes of @text a string that is safe in a record and on a terminal. */
static void make_safe(char *text, size_t size, bool has_lines)
{
	text[size - 1] = '\0';
	while (*text) {
		size_t len = has_lines ? strcspn(text, "\n") : strlen(text);
		bool printable = is_printable(text, len);

		for (; len; len--, text++) {
			if (!printable && (*text < ' ' || *text > '~'))
				*text = '_';
		}
		text += !!*text;
	}
}

static bool read_report(struct job *job)
{
	struct report *report = &job->report;

	if (!read_all(job->fd, report, sizeof(*report)) || report->outcome > JOB_PARSED ||
	    report->text_size > TEXT_MAX || report->rules_size > RULES_MAX)
		return false;
	job->text = allocated(calloc(1, report->text_size + 1));
	return read_all(job->fd, job->text, report->text_size);
}

/* Read the report and the text. After JOB_PARSED, the body and the rules follow. */
enum outcome await_job(struct job *job, const struct source *source)
{
	struct report *report = &job->report;

	if (*report->error)
		return JOB_FAILED;
	if (!read_report(job) || report->body_size > (is_url(source) ? BODY_MAX : FILE_MAX)) {
		*report = (struct report){ .error = ": the fetcher ended without an answer" };
		return JOB_FAILED;
	}
	make_safe(report->etag, sizeof(report->etag), false);
	make_safe(report->modified, sizeof(report->modified), false);
	make_safe(report->hosts, sizeof(report->hosts), false);
	make_safe(report->error, sizeof(report->error), false);
	make_safe(report->notes, sizeof(report->notes), true);
	make_safe(job->text, report->text_size + 1, true);
	hide_echoed_secrets(report->error, source->location);
	hide_echoed_secrets(report->notes, source->location);
	return report->outcome;
}

/* Write the body to @file. If that fails, *@error is set and the rules can still be read. */
bool receive_body(struct job *job, int file, int *error)
{
	static char unwanted[1 << 16];

	for (size_t left = job->report.body_size; left;) {
		ssize_t got;

		if (*error)
			got = read(job->fd, unwanted, MIN(left, sizeof(unwanted)));
		else
			got = splice(job->fd, NULL, file, NULL, left, 0);
		if (got > 0)
			left -= got;
		else if (got < 0 && !*error)
			*error = errno;
		else
			return false;
	}
	return true;
}

/* Add the job's rules to @rules. Returns false, with none added, if they are not sound. */
bool receive_rules(struct job *job, struct entries *rules)
{
	size_t at = rules->size, end = at + job->report.rules_size, count = 0;

	if (!entries_reserve(rules, end - at))
		die("out of memory");
	if (!read_all(job->fd, rules->data + at, end - at))
		return false;
	for (; at < end; count++) {
		const struct entry *rule = (const struct entry *)(rules->data + at);

		if (end - at < sizeof(*rule) || end - at < entry_size(rule->len) || !is_sound(rule))
			return false;
		at += entry_size(rule->len);
	}
	rules->size = end;
	rules->count += count;
	return true;
}

void end_job(struct job *job)
{
	close(job->fd);
}
