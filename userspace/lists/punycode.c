// SPDX-License-Identifier: GPL-2.0
/* The encoder of RFC 3492. libidn2 has one, but lets only IDNA2008's labels through it. */
#include "punycode.h"

#define BASE		36
#define THRESHOLD_MIN	1
#define THRESHOLD_MAX	26
#define SKEW		38
#define FIRST_DAMP	700
#define FIRST_BIAS	72
#define FIRST_CODE	0x80

/**
 * struct encoder - a label being written
 * @out: Room for LABEL_MAX bytes.
 * @len: Bytes written, or that would have been.
 * @bias: Sets how many digits a number takes.
 */
struct encoder {
	char *out;
	size_t len;
	size_t bias;
};

static void put(struct encoder *encoder, char c)
{
	if (encoder->len < LABEL_MAX)
		encoder->out[encoder->len] = c;
	encoder->len++;
}

/* A digit below its threshold is the last of its number. */
static void put_number(struct encoder *encoder, size_t number)
{
	static const char digits[] = "abcdefghijklmnopqrstuvwxyz0123456789";

	for (size_t place = BASE;; place += BASE) {
		size_t threshold = place > encoder->bias ? place - encoder->bias : THRESHOLD_MIN;

		if (threshold > THRESHOLD_MAX)
			threshold = THRESHOLD_MAX;
		if (number < threshold)
			break;
		number -= threshold;
		put(encoder, digits[threshold + number % (BASE - threshold)]);
		number /= BASE - threshold;
	}
	put(encoder, digits[number]);
}

static size_t next_bias(size_t number, size_t placed)
{
	const size_t span = BASE - THRESHOLD_MIN;
	size_t bias = 0;

	for (number += number / placed; number > span * THRESHOLD_MAX / 2; number /= span)
		bias += BASE;
	return bias + (span + 1) * number / (number + SKEW);
}

static __u32 lowest_from(const __u32 *codes, size_t count, __u32 floor)
{
	__u32 lowest = ~0U;

	for (size_t i = 0; i < count; i++) {
		if (codes[i] >= floor && codes[i] < lowest)
			lowest = codes[i];
	}
	return lowest;
}

/* Spell a label of up to LABEL_MAX code points in ASCII. Returns false if that is too long. */
bool punycode(const __u32 *codes, size_t count, char out[LABEL_MAX + 1])
{
	struct encoder encoder = { .out = out, .bias = FIRST_BIAS };
	size_t placed = 0, steps = 0, damp = FIRST_DAMP;
	bool international = lowest_from(codes, count, FIRST_CODE) != ~0U;

	for (const char *c = "xn--"; international && *c; c++)
		put(&encoder, *c);
	for (size_t i = 0; i < count; i++) {
		if (codes[i] < FIRST_CODE) {
			put(&encoder, codes[i]);
			placed++;
		}
	}
	if (international && placed)
		put(&encoder, '-');

	/*
	 * Insert the other code points in rising order. Each number counts the
	 * positions passed since the last insertion, including those for all lower code
	 * points.
	 */
	for (__u32 code = FIRST_CODE; placed < count; code++, steps++) {
		__u32 next = lowest_from(codes, count, code);

		steps += (next - code) * (placed + 1);
		code = next;
		for (size_t i = 0; i < count; i++) {
			steps += codes[i] < code;
			if (codes[i] != code)
				continue;
			put_number(&encoder, steps);
			encoder.bias = next_bias(steps / damp, ++placed);
			damp = 2;
			steps = 0;
		}
	}
	put(&encoder, '\0');
	out[LABEL_MAX] = '\0';
	return encoder.len <= LABEL_MAX + 1;
}
