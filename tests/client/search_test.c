// SPDX-License-Identifier: GPL-2.0
/*
 * search-test KIND QUESTIONS [FILE]
 *
 * Put seeded random keys, or the lines of FILE, in a private table, and compare
 * match and near with brute force. Questions are stored keys with random edits.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"

#define RANDOM_KEYS	1500

/*
 * Keys are made of these pieces, which are few enough that keys share prefixes and
 * suffixes. They include the bytes that sort next to '.', characters of each size, and
 * fragments of characters, which may join up into valid ones.
 */
static const char *const pieces[] = {
	"a", "b", "A", ".", "-", "/", "", "\x7f", "\xff", "\xc3", "\xa9", "\xe2\x82",
	"\u00e9", "\u00e8", "\u00ff", "\u20ac", "\U0001f600",
};

/* The empty string stands for NUL. */
static size_t put_piece(__u8 *out)
{
	const char *piece = pieces[random() % (sizeof(pieces) / sizeof(*pieces))];
	size_t len = strlen(piece) ?: 1;

	memcpy(out, piece, len);
	return len;
}

static void add_random_keys(struct model *model)
{
	for (int i = 0; i < RANDOM_KEYS; i++) {
		__u8 key[32];
		size_t len = 0;

		for (int count = random() % 6; count; count--)
			len += put_piece(key + len);
		model_add(model, key, len);
	}
}

static void add_lines(struct model *model, const char *path)
{
	FILE *file = fopen(path, "r");
	char line[1024];

	if (!file)
		err(1, "%s", path);
	while (fgets(line, sizeof(line), file))
		model_add(model, line, strcspn(line, "\n"));
	fclose(file);
}

/* Replace a few bytes of @key, perhaps none, with a piece, a wildcard or nothing. */
static void edit(struct key *key, bool wildcards)
{
	__u8 added[4] = { random() % 2 ? '*' : '?' };
	size_t len = wildcards && random() % 4 ? 1 : random() % 3 ? put_piece(added) : 0;
	size_t at = random() % (key->len + 1), left = key->len - at;
	size_t gone = random() % (added[0] == '*' && wildcards ? left + 1 : left ? 2 : 1);

	memmove(key->bytes + at + len, key->bytes + at + gone, left - gone);
	memcpy(key->bytes + at, added, len);
	key->len += len - gone;
}

static long ask(const struct model *model, int fd, int number)
{
	const struct key *start = &model->keys[random() % model->count];
	__u8 bytes[RTRIE_KEY_MAX];
	struct question question = {
		.how = number % 3,
		.key = { memcpy(bytes, start->bytes, start->len), start->len },
		.distance = random() % 4,
	};

	for (int count = random() % 4; count; count--)
		edit(&question.key, question.how == MATCH);
	return model_check(model, fd, &question);
}

int main(int argc, char **argv)
{
	int fd = rtrie_open(NULL, O_RDWR), questions;
	struct model model = {};
	long answers[3] = {};

	if (argc < 3 || fd < 0)
		errx(1, "bad arguments, or no device");
	model.kind = !strcmp(argv[1], "domain") ? RTRIE_KIND_DOMAIN :
		     !strcmp(argv[1], "suffix") ? RTRIE_KIND_SUFFIX :
		     !strcmp(argv[1], "path") ? RTRIE_KIND_PATH : RTRIE_KIND_BYTES;
	questions = atoi(argv[2]);
	srandom(model.kind + 1);

	if (argv[3])
		add_lines(&model, argv[3]);
	else
		add_random_keys(&model);
	model_sort(&model);
	if (!model.count || rtrie_create(fd, NULL, model.kind, 0, 0))
		errx(1, "no keys, or no table");
	for (size_t i = 0; i < model.count; i++) {
		if (rtrie_insert(fd, model.keys[i].bytes, model.keys[i].len, i, RTRIE_INSERT_NEW))
			errx(1, "cannot insert key %zu", i);
	}

	for (int i = 0; i < questions; i++) {
		long found = ask(&model, fd, i);

		if (found < 0)
			errx(1, "the answer to question %d differs from brute force", i);
		answers[i % 3] += found;
	}
	if (!answers[MATCH] || !answers[EDITS] || !answers[HAMMING])
		errx(1, "a kind of question never had an answer");
	model_free(&model);
	return 0;
}
