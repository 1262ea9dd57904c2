// SPDX-License-Identifier: GPL-2.0
/*
 * Converting international names to the ASCII form that a browser asks DNS for. That is
 * UTS 46, without its transitional mapping and without its rules on hyphens.
 *
 * libidn2 cannot do exactly that. It enforces the rules on hyphens, and it accepts
 * symbols only with the transitional mapping, which turns a sharp s into "ss". So when
 * it refuses a label, we cut the label at the "disputed" characters, which it would
 * reject or change. libidn2 maps the pieces, and we join and encode them.
 */
#include <ctype.h>
#include <idn2.h>
#include <stdio.h>
#include <string.h>

#include "../utf8.h"
#include "punycode.h"
#include "text.h"

#define SHARP_S		0xdf
#define FINAL_SIGMA	0x3c2

struct label {
	__u32 codes[LABEL_MAX];
	size_t count;
};

static bool is_dot(__u32 code)
{
	return code == '.' || code == 0x3002 || code == 0xff0e || code == 0xff61;
}

static bool is_hyphen(__u32 code)
{
	return code == '-' || code == 0xfe63 || code == 0xff0d;
}

static bool is_disputed(__u32 code)
{
	return is_hyphen(code) || code == SHARP_S || code == FINAL_SIGMA ||
	       (code < 0x80 && !isalnum(code));
}

/*
 * Copy *@text to @part, up to the first character for which @ends is true, and step
 * past that character. Returns the character, or 0 at the end of the text.
 */
static __u32 take_part(const char **text, bool (*ends)(__u32 code), char *part)
{
	__u32 code = 0;

	while (**text) {
		const char *start = *text;

		*text += utf8_decode(start, strnlen(start, 4), &code) ?: 1;
		if (ends(code))
			break;
		part = mempcpy(part, start, *text - start);
		code = 0;
	}
	*part = '\0';
	return code;
}

static int append(struct label *label, __u32 code)
{
	if (label->count == LABEL_MAX)
		return IDN2_TOO_BIG_LABEL;
	label->codes[label->count++] = code;
	return IDN2_OK;
}

static int append_piece(struct label *label, const char *piece)
{
	int err = IDN2_OK;
	__u32 *codes = NULL;
	char *ascii = NULL;

	if (!*piece)
		return err;
	err = idn2_to_ascii_8z(piece, &ascii, IDN2_NONTRANSITIONAL);
	if (err == IDN2_DISALLOWED)
		err = idn2_to_ascii_8z(piece, &ascii, IDN2_TRANSITIONAL);
	if (!err)
		err = idn2_to_unicode_8z4z(ascii, &codes, 0);
	for (size_t i = 0; !err && codes[i]; i++)
		err = append(label, codes[i]);
	idn2_free(codes);
	idn2_free(ascii);
	return err;
}

static int encode_in_pieces(const char *text, char out[LABEL_MAX + 1])
{
	struct label label = {};
	int err = IDN2_OK;

	while (*text && !err) {
		char piece[RTRIE_KEY_MAX + 1];
		__u32 code = take_part(&text, is_disputed, piece);

		err = append_piece(&label, piece);
		if (!err && code)
			err = append(&label, is_hyphen(code) ? '-' : code);
	}
	if (!err && !punycode(label.codes, label.count, out))
		return IDN2_TOO_BIG_LABEL;
	return err;
}

/* Rewrite @label in ASCII. An ASCII label, such as "_dmarc", never goes to libidn2. */
static int encode_label(char label[RTRIE_KEY_MAX + 1])
{
	char *whole = NULL, joined[LABEL_MAX + 1];
	int err = IDN2_OK;

	if (is_ascii(label))
		return err;
	if (idn2_to_ascii_8z(label, &whole, IDN2_NONTRANSITIONAL))
		err = encode_in_pieces(label, joined);
	if (!err)
		snprintf(label, RTRIE_KEY_MAX + 1, "%s", whole ?: joined);
	idn2_free(whole);
	return err;
}

/* Write the ASCII form of @name to @out. Returns NULL, or else what is wrong. */
const char *name_to_ascii(const char *name, char out[RTRIE_KEY_MAX + 1])
{
	size_t used = 0;
	__u32 dot;

	if (strlen(name) > RTRIE_KEY_MAX)
		return "it is too long";
	do {
		char label[RTRIE_KEY_MAX + 1];
		int err;

		dot = take_part(&name, is_dot, label);
		err = encode_label(label);
		if (err)
			return idn2_strerror(err);
		used += snprintf(out + used, RTRIE_KEY_MAX + 1 - used, "%s%s", label,
				 dot ? "." : "");
		if (used > RTRIE_KEY_MAX)
			return "it is too long";
	} while (dot);
	return NULL;
}
