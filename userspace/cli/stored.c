// SPDX-License-Identifier: GPL-2.0
/*
 * Finding the keys of a table that bear on a load into it. They join the load as rules of
 * the lowest rank, so that one pass decides about old and new keys together.
 */
#include <errno.h>
#include <string.h>

#include "cli.h"

static void add(const struct table *table, struct entries *entries, const char *key, size_t len,
		__u64 value)
{
	if (!entries_add(entries, key, len, value))
		check(table, -ENOMEM);
}

/* Add to @stored the longest match of each of the @questions, and drop those. */
static void ask(const struct table *table, struct entries *questions, struct entries *stored)
{
	struct batch batch = {};

	while (next_batch(questions, &batch)) {
		run_batch(table, RTRIE_BATCH_LONGEST, batch.items, batch.count);
		for (size_t i = 0; i < batch.count; i++) {
			const struct rtrie_item *item = &batch.items[i];
			const char *key = batch.entries[i]->key;

			if (reads_from_right(table->spec.kind))
				key += item->key_len - item->match_len;
			if (status_of(table, item->result) == DONE)
				add(table, stored, key, item->match_len, item->value);
		}
	}
	entries_clear(questions);
}

/* Find what the table says now of each rule's key and, for a name, of those below it. */
static void find_nearest(const struct table *table, const struct entries *rules,
			 struct entries *stored)
{
	char dotted[RTRIE_KEY_MAX + 1] = ".";
	const struct entry *rule = NULL;
	struct entries questions = {};

	while ((rule = entries_next(rules, rule))) {
		add(table, &questions, rule->key, rule->len, 0);
		if (table->spec.kind == RTRIE_KIND_DOMAIN && !is_literal(rule) &&
		    rule->len < RTRIE_KEY_MAX) {
			memcpy(dotted + 1, rule->key, rule->len);
			add(table, &questions, dotted, rule->len + 1, 0);
		}
		if (questions.count >= BATCH_SIZE - 1)
			ask(table, &questions, stored);
	}
	ask(table, &questions, stored);
	entries_free(&questions);
}

/* Add to the @rules every key of @table that they may depend on or change. */
void add_stored_keys(const struct table *table, struct entries *rules)
{
	const struct entry *key = NULL;
	struct entries stored = {};

	if (overrules_below(rules))
		list_all(table, &stored, NULL);
	else
		find_nearest(table, rules, &stored);

	while ((key = entries_next(&stored, key)))
		add(table, rules, key->key, key->len, key->value);
	entries_free(&stored);
}
