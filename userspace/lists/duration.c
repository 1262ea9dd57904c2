// SPDX-License-Identifier: GPL-2.0
/* Lengths of time: plain seconds, or as Go writes them, such as "23h55m50.5s", and with days. */
#include "text.h"

/* "ms" must be tried before "m". Go writes the micro sign, and reads the Greek letter too. */
static const struct unit {
	const char *name;
	__u64 nanoseconds;
} units[] = {
	{ "ns", 1 }, { "us", 1000 }, { "\u00b5s", 1000 }, { "\u03bcs", 1000 }, { "ms", 1000000 },
	{ "s", NSEC_PER_SEC }, { "m", 60 * NSEC_PER_SEC }, { "h", 3600 * NSEC_PER_SEC },
	{ "d", 86400 * NSEC_PER_SEC },
};

static const struct unit *find_unit(const char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (!strncmp(text, units[i].name, strlen(units[i].name)))
			return &units[i];
	}
	return NULL;
}

/* @sum plus @count times @unit, or DURATION_TOO_LONG. */
static __u64 add_product(__u64 sum, __u64 count, __u64 unit)
{
	if (__builtin_mul_overflow(count, unit, &count) || __builtin_add_overflow(sum, count, &sum))
		return DURATION_TOO_LONG;
	return sum < DURATION_TOO_LONG ? sum : DURATION_TOO_LONG;
}

/* Add the number at @text, which may have a fraction, in units of @unit nanoseconds. */
static __u64 add_number(__u64 sum, const char *text, __u64 unit)
{
	__u64 whole = 0;

	for (; class_of(*text) & CH_DIGIT; text++)
		whole = add_product(*text - '0', whole, 10);
	sum = add_product(sum, whole, unit);
	for (text += *text == '.'; class_of(*text) & CH_DIGIT; text++) {
		unit /= 10;
		sum = add_product(sum, *text - '0', unit);
	}
	return sum;
}

/* Set @nanoseconds, to at most DURATION_TOO_LONG. Returns false if @text is no length of time. */
bool parse_duration(const char *text, __u64 *nanoseconds)
{
	__u64 sum = 0;

	if (*text && is_made_of(text, CH_DIGIT)) {
		*nanoseconds = add_number(0, text, NSEC_PER_SEC);
		return true;
	}
	do {
		const char *end = text + span(text, CH_DIGIT);
		const struct unit *unit;

		if (*end == '.')
			end += 1 + span(end + 1, CH_DIGIT);
		unit = find_unit(end);
		if (!unit || end == text + (*text == '.'))
			return false;
		sum = add_number(sum, text, unit->nanoseconds);
		text = end + strlen(unit->name);
	} while (*text);
	*nanoseconds = sum;
	return true;
}
