// SPDX-License-Identifier: GPL-2.0
/* Reading block.conf, whatever editor has saved it. */
#include <errno.h>
#include <net/if.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <linux/netfilter.h>
#include <linux/netfilter/xt_rtrie.h>

#include "block.h"

#define BLANKS		" \t\v\f"
#define DIGITS		"0123456789"
#define NAME_CHARS	DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_"

/**
 * struct line - the one that is being read
 * @settings: What it goes into.
 * @number: Its number.
 * @key: The setting that it is for.
 * @value: What follows the equals sign.
 */
struct line {
	struct settings *settings;
	unsigned long number;
	const char *key;
	char *value;
};

/* Returns false, as each reader of a setting does after a mistake. */
static __printf(2, 3) bool mistake(const struct line *line, const char *format, ...)
{
	char message[2048];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	say("%s:%lu: %s", line->settings->path, line->number, message);
	return false;
}

static bool refuse(const struct line *line, const char *what, const char *word)
{
	return mistake(line, "%s takes %s, not %s", line->key, what, show_string(word));
}

/* Cut the next word out of *@words. Returns NULL after the last. */
char *next_word(char **words)
{
	char *word;

	do {
		word = strsep(words, BLANKS);
	} while (word && !*word);
	return word;
}

static bool starts(const char *text, const char *start)
{
	return !strncmp(text, start, strlen(start)) && text[strlen(start)];
}

static bool is_location(const char *value)
{
	return *value == '/' || starts(value, "http://") || starts(value, "https://");
}

static bool read_list(struct line *line)
{
	struct settings *settings = line->settings;

	if (!is_location(line->value))
		return refuse(line, "an http or https URL, or a full path", line->value);
	if (*line->value != '/' && strpbrk(line->value, BLANKS))
		return mistake(line, "give one URL on each line");
	settings->sources = allocated(reallocarray(settings->sources, settings->nr_sources + 1,
						   sizeof(*settings->sources)));
	settings->sources[settings->nr_sources++] = (struct source){
		.line = line->number,
		.excepting = !strcmp(line->key, "except"),
		.location = line->value,
	};
	return true;
}

/* Such as "ads.example", ".ads.example" or "*.ads.example", and perhaps international. */
static bool is_name(const char *word)
{
	word += starts(word, "*.") ? 2 : *word == '.';
	return *word && *word != '.' && !strstr(word, "..") && !strpbrk(word, "[],/:*?^|@#!$=\"");
}

/* It is read as a line in a file of exceptions is. */
static bool add_exception(struct line *line, const char *name)
{
	static const struct read_mode mode = { .kind = RTRIE_KIND_DOMAIN, .excepting = true };
	struct settings *settings = line->settings;
	size_t count = settings->exceptions.count;
	int fd = memfd_create("name", MFD_CLOEXEC);
	struct lines *lines = allocated(lines_new(fd));
	struct reader *reader = allocated(reader_new(lines, &settings->exceptions, &mode));
	bool read = pwrite(fd, name, strlen(name), 0) > 0 && read_line(reader) > 0;

	if (!read)
		mistake(line, "%s", *lines_error(lines) ? lines_error(lines) : strerror(errno));
	settings->exception_lines = allocated(reallocarray(settings->exception_lines,
							   settings->exceptions.count + 1,
							   sizeof(*settings->exception_lines)));
	while (count < settings->exceptions.count)
		settings->exception_lines[count++] = line->number;
	free(reader);
	lines_free(lines);
	close(fd);
	return read;
}

static bool read_except(struct line *line)
{
	if (is_location(line->value))
		return read_list(line);
	for (const char *word; (word = next_word(&line->value));) {
		if (!is_name(word))
			return refuse(line, "names, a URL or a full path", word);
		if (!add_exception(line, word))
			return false;
	}
	return true;
}

static bool read_chains(struct line *line)
{
	line->settings->chains = 0;
	for (const char *word; (word = next_word(&line->value));) {
		if (!strcmp(word, "INPUT"))
			line->settings->chains |= 1 << NF_INET_LOCAL_IN;
		else if (!strcmp(word, "FORWARD"))
			line->settings->chains |= 1 << NF_INET_FORWARD;
		else if (!strcmp(word, "OUTPUT"))
			line->settings->chains |= 1 << NF_INET_LOCAL_OUT;
		else
			return refuse(line, "INPUT, FORWARD or OUTPUT", word);
	}
	return true;
}

static bool read_interfaces(struct line *line)
{
	line->settings->interfaces = allocated(strdup(line->value));
	for (const char *word; (word = next_word(&line->value));) {
		if (!strchr(NAME_CHARS, *word) || word[strspn(word, NAME_CHARS ".:@+-")] ||
		    strlen(word) >= IFNAMSIZ)
			return refuse(line, "names of interfaces", word);
	}
	return true;
}

static bool read_ports(struct line *line)
{
	line->settings->ports = allocated(strdup(line->value));
	for (const char *word; (word = next_word(&line->value));) {
		if (*word == '0' || word[strspn(word, DIGITS)])
			return refuse(line, "numbers", word);
		if (strtoul(word, NULL, 10) > 65535)
			return refuse(line, "1 to 65535", word);
	}
	return true;
}

static bool read_answer(struct line *line)
{
	if (!strcmp(line->value, "null"))
		line->settings->answer = XT_RTRIE_ANSWER_NULL;
	else if (!strcmp(line->value, "nxdomain"))
		line->settings->answer = XT_RTRIE_ANSWER_NXDOMAIN;
	else
		return refuse(line, "null or nxdomain", line->value);
	return true;
}

static bool read_ttl(struct line *line)
{
	__u64 time;

	if (!parse_duration(line->value, &time))
		return refuse(line, "a number of seconds, or a time such as 1m30s", line->value);
	if (time / NSEC_PER_SEC > XT_RTRIE_TTL_MAX)
		return refuse(line, "0 to 2147483647", line->value);
	line->settings->ttl = time / NSEC_PER_SEC;
	return true;
}

static bool read_flag(const struct line *line, bool *flag)
{
	*flag = !strcmp(line->value, "yes");
	return *flag || !strcmp(line->value, "no") || refuse(line, "yes or no", line->value);
}

static bool read_count(struct line *line)
{
	return read_flag(line, &line->settings->count);
}

static bool read_any_sink(struct line *line)
{
	return read_flag(line, &line->settings->any_sink);
}

/* They are kept as keys are spelled. */
static bool read_suffixes(struct line *line)
{
	char **suffixes = &line->settings->suffixes;

	for (const char *word; (word = next_word(&line->value));) {
		char key[RTRIE_KEY_MAX + 1];

		if (!is_name(word) || name_to_ascii(word + strspn(word, "*."), key))
			return refuse(line, "names such as zip or co.uk, or all", word);
		*suffixes = text_of("%s%s%.*s", *suffixes, **suffixes ? " " : "",
				    normalize_domain(key, strlen(key)), key);
	}
	return true;
}

static const struct {
	const char *key;
	bool (*read)(struct line *line);
	bool repeats;
} keys[] = {
	{ "list", read_list, true },
	{ "except", read_except, true },
	{ "chains", read_chains, false },
	{ "interfaces", read_interfaces, false },
	{ "ports", read_ports, false },
	{ "answer", read_answer, false },
	{ "ttl", read_ttl, false },
	{ "count", read_count, false },
	{ "suffixes", read_suffixes, true },
	{ "any-sink", read_any_sink, false },
};

static char *trimmed(char *text)
{
	char *end = text + strlen(text);

	while (end > text && strchr(BLANKS, end[-1]))
		*--end = '\0';
	return text + strspn(text, BLANKS);
}

/* A '#' within a word, as in a URL, starts no comment. */
static char *without_comment(char *text)
{
	for (char *at = strchr(text, '#'); at; at = strchr(at + 1, '#')) {
		if (at == text || strchr(BLANKS, at[-1])) {
			*at = '\0';
			break;
		}
	}
	return trimmed(text);
}

/* @seen has a bit for each of the keys that has been set. */
static bool read_setting(struct line *line, char *text, unsigned int *seen)
{
	size_t len;

	line->value = strchr(text, '=');
	if (!line->value)
		return mistake(line, "a line is 'SETTING = VALUE', not %s", show_string(text));
	*line->value++ = '\0';
	line->key = trimmed(text);
	line->value = trimmed(line->value);
	len = strlen(line->value);
	if (len >= 2 && *line->value == '"' && line->value[len - 1] == '"') {
		line->value[len - 1] = '\0';
		line->value++;
	}

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (strcmp(line->key, keys[i].key))
			continue;
		if (!line->value[strspn(line->value, BLANKS)])
			return mistake(line, "%s has no value", line->key);
		if (!keys[i].read(line))
			return false;
		if (*seen & 1U << i && !keys[i].repeats)
			return mistake(line, "%s is set twice", line->key);
		*seen |= 1U << i;
		return true;
	}
	/* It may be the first half of a URL, with a password. */
	return mistake(line,
		       "no setting %s; there are list, except, chains, interfaces, ports, answer, ttl, count, suffixes, any-sink",
		       show(line->key, strcspn(line->key, ":/?")));
}

static bool read_lines(struct settings *settings, struct lines *lines, FILE *all)
{
	struct line line = { .settings = settings };
	unsigned int seen = 0;
	int ret;

	while ((ret = lines_next(lines))) {
		char *text = without_comment(allocated(strdup(lines_text(lines))));

		line.number = lines_number(lines);
		if (ret < 0)
			return mistake(&line, "%s", lines_error(lines));
		fprintf(all, "%s\n", lines_text(lines));
		if (*text && !read_setting(&line, text, &seen))
			return false;
	}
	return true;
}

/* Returns false, having said why, at the first mistake. */
bool read_settings(struct settings *settings, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	bool read, has_list = false;
	struct lines *lines;
	size_t size;
	FILE *all;

	*settings = (struct settings){
		.path = path,
		.chains = 1 << NF_INET_LOCAL_OUT,
		.interfaces = "",
		.ports = "53",
		.suffixes = "",
		.answer = XT_RTRIE_ANSWER_NULL,
		.ttl = 10,
	};
	if (fd < 0) {
		say("cannot open %s: %s", path, strerror(errno));
		return false;
	}
	lines = allocated(lines_new(fd));
	all = allocated(open_memstream(&settings->text, &size));
	read = read_lines(settings, lines, all);
	allocated(fclose(all) ? NULL : settings->text);
	lines_free(lines);
	close(fd);

	for (size_t i = 0; i < settings->nr_sources; i++) {
		load_record(&settings->sources[i]);
		has_list |= !settings->sources[i].excepting;
	}
	if (read && !has_list)
		say("%s names no list; add a line 'list = URL'", path);
	return read && has_list;
}
