// SPDX-License-Identifier: GPL-2.0
/* An iterator: where it starts, its next key, and how that is spelt. */
#include "layer.h"
#include "trie/head.h"
#include "trie/iter.h"

/* The first byte of a branch that lies beyond each position at that branch's key. */
static const short first_beyond[] = {
	[RTRIE_JUST_BEFORE] = RTRIE_OWN_KEY,
	[RTRIE_JUST_AFTER] = 0,
	[RTRIE_PAST_EXTENSIONS] = U8_MAX + 1,
};

/* Set @iter to the position @where at @key, ready to move by @step. */
void rtrie_iter_seek(struct rtrie_iter *iter, const struct rtrie *trie,
		     const struct rtrie_key *key, enum rtrie_where where, int step)
{
	*iter = (struct rtrie_iter){ .branch = rtrie_as_branch(rtrie_head(trie)) };
	while (iter->branch && iter->depth < key->len) {
		u8 byte = rtrie_key_at(key, iter->depth);
		const struct rtrie_ref *child = rtrie_branch_child(iter->branch, byte);
		const struct rtrie_branch *branch = rtrie_as_branch(child);
		unsigned int same;

		iter->byte = byte + step;
		if (branch)
			rtrie_prefetch_branch(branch);
		else if (child)
			rtrie_prefetch_block(child);
		if (!rtrie_starts_with(child, byte))
			return;
		if (!branch) {
			iter->block = rtrie_as_block(child);
			iter->record = rtrie_block_nodes_before(iter->block, iter->depth, key,
								where) - (step > 0);
			return;
		}
		same = rtrie_key_match(key, iter->depth, branch->run, branch->run_len);
		if (same < branch->run_len) {
			bool above = rtrie_run_is_above(key, where, iter->depth + same,
							branch->run[same]);

			/* Save the pointer: a replacement could hold keys already listed. */
			if (step > 0 ? above : !above)
				iter->pending = child;
			return;
		}
		iter->branch = branch;
		iter->depth += same;
	}
	iter->byte = first_beyond[where] - (step < 0);
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_iter_seek);

/* Move by @step, 1 or -1, to the next key, and return where its value is; or NULL. */
const atomic64_t *rtrie_iter_next(struct rtrie_iter *iter, int step)
{
	enum rtrie_move move;

	while ((move = rtrie_iter_move(iter, step, 0)) != RTRIE_AT_END) {
		if (move == RTRIE_AT_BRANCH && rtrie_branch_live(iter->branch))
			return &iter->branch->value;
		if (move != RTRIE_AT_RECORD)
			continue;
		iter->record = rtrie_iter_record(iter);
		if (rtrie_record_live(&iter->block->record[iter->record]))
			return rtrie_block_value(iter->block, iter->record);
	}
	return NULL;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_iter_next);

struct spelling {
	u8 *buf;	/* NULL to only measure */
	unsigned int len;
	bool from_right;
	bool ranked;
};

static void spell_run(const struct spelling *s, unsigned int pos, const u8 *run, unsigned int len)
{
	if (!s->buf)
		return;
	if (!s->from_right)
		memcpy(s->buf + pos, run, len);
	else
		for (; len--; run++)
			s->buf[s->len - ++pos] = s->ranked ? rtrie_unrank(*run) : *run;
}

/* Spell the part of the key that lies in a block, if any. Returns the whole key's length. */
static unsigned int spell_block(const struct spelling *s, const struct rtrie_iter *iter)
{
	const struct rtrie_block *block = iter->block;
	unsigned int pos = iter->depth, x = 0;

	while (block) {
		unsigned int len = rtrie_record_run_len(&block->record[x]);

		spell_run(s, pos, rtrie_block_run(block, x), len);
		pos += len;
		if (x == iter->record)
			break;
		x = rtrie_block_toward(block, x, iter->record);
	}
	return pos;
}

/* Put the key that rtrie_iter_next() has found into @buf. Returns its length, or -ENOBUFS. */
int rtrie_iter_spell(const struct rtrie_iter *iter, enum rtrie_kind kind, void *buf, size_t size)
{
	const struct rtrie_key form = rtrie_key_view(NULL, 0, kind, false);
	struct spelling s = { .from_right = form.from_right, .ranked = form.ranked };
	const struct rtrie_branch *branch;
	unsigned int pos = iter->depth;

	s.len = spell_block(&s, iter);
	if (s.len > size)
		return -ENOBUFS;
	s.buf = buf;
	spell_block(&s, iter);
	for (branch = iter->branch; !rtrie_is_head(branch); branch = rtrie_owner(branch)) {
		pos -= branch->run_len;
		spell_run(&s, pos, branch->run, branch->run_len);
	}
	return s.len;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_iter_spell);
