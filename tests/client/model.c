// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"

int model_order(enum rtrie_kind kind, const struct key *a, const struct key *b)
{
	for (size_t i = 0; i < a->len && i < b->len; i++) {
		int x = a->bytes[i], y = b->bytes[i];

		if (kind == RTRIE_KIND_DOMAIN || kind == RTRIE_KIND_SUFFIX) {
			x = a->bytes[a->len - 1 - i];
			y = b->bytes[b->len - 1 - i];
		}
		if (kind == RTRIE_KIND_DOMAIN) {
			x = x == '.' ? -1 : x;
			y = y == '.' ? -1 : y;
		}
		if (x != y)
			return x - y;
	}
	return (a->len > b->len) - (a->len < b->len);
}

/* Copy @bytes as @kind stores them. Returns false if it cannot. */
static bool store(enum rtrie_kind kind, const void *bytes, size_t len, struct key *key)
{
	__u8 *copy = malloc(len + 1);

	if (!copy)
		err(1, "malloc");
	memcpy(copy, bytes, len);
	while (kind == RTRIE_KIND_PATH && len > 1 && copy[len - 1] == '/')
		len--;
	if (kind == RTRIE_KIND_DOMAIN) {
		for (size_t i = 0; i < len; i++)
			copy[i] |= copy[i] >= 'A' && copy[i] <= 'Z' ? 0x20 : 0;
		len -= len && copy[len - 1] == '.';
		if (len && copy[len - 1] == '.') {
			free(copy);
			return false;
		}
	}
	*key = (struct key){ copy, len };
	return true;
}

void model_add(struct model *model, const void *bytes, size_t len)
{
	if (model->count % 1024 == 0)
		model->keys = reallocarray(model->keys, model->count + 1024, sizeof(*model->keys));
	if (!model->keys)
		err(1, "realloc");
	model->count += store(model->kind, bytes, len, &model->keys[model->count]);
}

static int compare(const void *a, const void *b, void *kind)
{
	return model_order(*(enum rtrie_kind *)kind, a, b);
}

void model_sort(struct model *model)
{
	struct key *keys = model->keys;
	size_t kept = 0;

	if (keys)
		qsort_r(keys, model->count, sizeof(*keys), compare, &model->kind);
	for (size_t i = 0; i < model->count; i++) {
		if (kept && !model_order(model->kind, &keys[kept - 1], &keys[i]))
			free(keys[i].bytes);
		else
			keys[kept++] = keys[i];
	}
	model->count = kept;
}

void model_free(struct model *model)
{
	while (model->count)
		free(model->keys[--model->count].bytes);
	free(model->keys);
	model->keys = NULL;
}

/* The well-formed sequences, as the Unicode standard tabulates them. */
static size_t sequence_size(const __u8 *at, size_t left)
{
	size_t size = *at < 0xc2 || *at > 0xf4 ? 1 : *at < 0xe0 ? 2 : *at < 0xf0 ? 3 : 4;
	__u8 low = *at == 0xe0 ? 0xa0 : *at == 0xf0 ? 0x90 : 0x80;
	__u8 high = *at == 0xed ? 0x9f : *at == 0xf4 ? 0x8f : 0xbf;

	for (size_t i = 1; i < size; i++, low = 0x80, high = 0xbf) {
		if (i == left || at[i] < low || at[i] > high)
			return 1;
	}
	return size;
}

struct text {
	size_t len;
	__u32 at[RTRIE_KEY_MAX];
};

static void to_text(const struct key *key, struct text *text)
{
	text->len = 0;
	for (size_t i = 0; i < key->len; text->len++) {
		text->at[text->len] = 0;
		for (size_t size = sequence_size(key->bytes + i, key->len - i); size; size--)
			text->at[text->len] = text->at[text->len] << 8 | key->bytes[i++];
	}
}

/* fits[k]: the pattern so far fits the key's first k characters. */
static bool matches(const struct text *pattern, const struct text *key)
{
	static bool fits[RTRIE_KEY_MAX + 1];

	memset(fits, 0, key->len + 1);
	fits[0] = true;
	for (size_t p = 0; p < pattern->len; p++) {
		__u32 c = pattern->at[p];

		if (c == '*') {
			for (size_t k = 1; k <= key->len; k++)
				fits[k] |= fits[k - 1];
			continue;
		}
		for (size_t k = key->len; k; k--)
			fits[k] = fits[k - 1] && (c == '?' || c == key->at[k - 1]);
		fits[0] = false;
	}
	return fits[key->len];
}

static size_t edits(const struct text *a, const struct text *b)
{
	static size_t row[RTRIE_KEY_MAX + 1];

	for (size_t j = 0; j <= b->len; j++)
		row[j] = j;
	for (size_t i = 0; i < a->len; i++) {
		size_t diagonal = row[0]++;

		for (size_t j = 1; j <= b->len; j++) {
			size_t best = diagonal + (a->at[i] != b->at[j - 1]);

			diagonal = row[j];
			best = row[j] + 1 < best ? row[j] + 1 : best;
			row[j] = row[j - 1] + 1 < best ? row[j - 1] + 1 : best;
		}
	}
	return row[b->len];
}

struct check {
	const struct model *model;
	const struct question *question;
	struct text sought;
	size_t next;
	long found;
};

static bool is_answer(const struct check *check, const struct key *key)
{
	const struct text *sought = &check->sought;
	size_t distance = check->question->distance, differ = 0;
	static struct text text;

	to_text(key, &text);
	if (check->question->how == MATCH)
		return matches(sought, &text);
	if (check->question->how == EDITS)
		return text.len <= sought->len + distance && sought->len <= text.len + distance &&
		       edits(sought, &text) <= distance;

	if (text.len != sought->len)
		return false;
	for (size_t i = 0; i < text.len; i++)
		differ += text.at[i] != sought->at[i];
	return differ <= distance;
}

static const struct key *next_answer(struct check *check)
{
	while (check->next < check->model->count) {
		const struct key *key = &check->model->keys[check->next++];

		if (is_answer(check, key))
			return key;
	}
	return NULL;
}

static int visit(const struct rtrie_entry *entry, void *arg)
{
	struct check *check = arg;
	const struct key *key = next_answer(check);

	check->found++;
	return !key || entry->value != check->next - 1 || entry->key_len != key->len ||
	       memcmp(entry->key, key->bytes, key->len);
}

long model_check(const struct model *model, int fd, const struct question *question)
{
	struct check check = { .model = model, .question = question };
	const struct key *asked = &question->key;
	struct key stored;
	bool valid = store(model->kind, asked->bytes, asked->len, &stored);
	int ret;

	if (valid) {
		to_text(&stored, &check.sought);
		free(stored.bytes);
	}
	if (question->how == MATCH)
		ret = rtrie_match(fd, asked->bytes, asked->len, visit, &check, NULL);
	else
		ret = rtrie_near(fd, asked->bytes, asked->len, question->distance,
				 question->how == HAMMING ? RTRIE_NEAR_HAMMING : 0, visit, &check,
				 NULL);
	if (!valid)
		return ret == -EINVAL ? 0 : -1;
	return ret || next_answer(&check) ? -1 : check.found;
}
