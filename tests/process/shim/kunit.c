// SPDX-License-Identifier: GPL-2.0
/* What KUnit does for a running case: it reports a failure, and cleans up afterwards. */
#include <kunit/test.h>
#include <stdarg.h>

struct kunit_action {
	void (*function)(void *arg);
	void *arg;
	struct kunit_action *next;
};

int kunit_add_action(struct kunit *test, void (*function)(void *arg), void *arg)
{
	struct kunit_action *action = malloc(sizeof(*action));

	*action = (struct kunit_action){ function, arg, test->actions };
	test->actions = action;
	return 0;
}

void kunit_release_action(struct kunit *test, void (*function)(void *arg), void *arg)
{
	struct kunit_action **link = &test->actions, *action;

	while ((*link)->function != function || (*link)->arg != arg)
		link = &(*link)->next;
	action = *link;
	*link = action->next;
	free(action);
	function(arg);
}

void kunit_cleanup(struct kunit *test)
{
	while (test->actions)
		kunit_release_action(test, test->actions->function, test->actions->arg);
}

void *kunit_kzalloc(struct kunit *test, size_t size, gfp_t gfp)
{
	void *memory = calloc(1, size);

	kunit_add_action(test, free, memory);
	return memory;
}

void kunit_fail(const struct kunit *test, const char *file, int line, const char *claim,
		s64 left, s64 right, const char *format, ...)
{
	va_list args;

	fprintf(stderr, "%s:%d: expected %s, but they are %lld and %lld\n", file, line, claim,
		left, right);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	abort();
}

static int escape(char *text, size_t size, const u8 *bytes, int count)
{
	int len = 0;

	*text = '\0';
	for (; count-- && len + sizeof("\\377") <= size; bytes++)
		len += sprintf(text + len, isprint(*bytes) ? "%c" : "\\%03o", *bytes);
	return len;
}

int kernel_snprintf(char *text, size_t size, const char *format, ...)
{
	va_list args;
	int len;

	va_start(args, format);
	if (strcmp(format, "%*pE")) {
		len = vsnprintf(text, size, format, args);
	} else {
		len = va_arg(args, int);
		len = escape(text, size, va_arg(args, const u8 *), len);
	}
	va_end(args);
	return min_t(int, len, size - 1);
}
