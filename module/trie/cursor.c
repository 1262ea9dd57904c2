// SPDX-License-Identifier: GPL-2.0
/*
 * Listing keys in order, with no lock.
 *
 * A cursor's position is its last key. Its iterator is only a cache, and is sought
 * again from that key when the trie has changed since the last step.
 */
#include <linux/export.h>
#include <linux/string.h>

#include "layer.h"
#include "trie/inspect.h"
#include "trie/iter.h"

#define RANGE_FLAGS (RTRIE_LIST_REVERSE | RTRIE_LIST_AFTER | RTRIE_LIST_BEFORE | \
		     RTRIE_LIST_INCLUSIVE | RTRIE_LIST_LITERAL)

#define NO_VERSION	(-1)

static bool reverse(const struct rtrie_cursor *cur)
{
	return cur->flags & RTRIE_LIST_REVERSE;
}

static int direction(const struct rtrie_cursor *cur)
{
	return reverse(cur) ? -1 : 1;
}

/* Keys that are read from the right grow down from the end of buf. */
static bool from_right(const struct rtrie_cursor *cur)
{
	return cur->prefix.from_right;
}

/* These two mask @pos, or a mispredicted loop could put a user's bytes over a pointer. */
static void put_byte(struct rtrie_cursor *cur, unsigned int pos, u8 byte)
{
	pos = array_index_nospec(pos, sizeof(cur->buf));
	if (from_right(cur))
		cur->buf[RTRIE_KEY_MAX - 1 - pos] = cur->prefix.ranked ? rtrie_unrank(byte) : byte;
	else
		cur->buf[pos] = byte;
}

static __always_inline void put_word(struct rtrie_cursor *cur, unsigned int pos, u64 word)
{
	__le64 bytes;

	if (from_right(cur))
		word = swab64(cur->prefix.ranked ? rtrie_unrank_word(word) : word);
	bytes = cpu_to_le64(word);
	pos = array_index_nospec(pos, sizeof(cur->buf) - sizeof(word) + 1);
	__builtin_memcpy(cur->buf + (from_right(cur) ? RTRIE_KEY_MAX - sizeof(word) - pos : pos),
			 &bytes, sizeof(bytes));
}

/* Copy a run into buf at @pos. This may overwrite seven bytes beyond it. */
static __always_inline void put_run(struct rtrie_cursor *cur, unsigned int pos, const u8 *run,
				    unsigned int len)
{
	unsigned int end = pos + len;

	cur->check_prefix |= pos < cur->prefix.len;
	if (likely(end + sizeof(u64) <= RTRIE_KEY_MAX))
		for (; pos < end; pos += sizeof(u64), run += sizeof(u64))
			put_word(cur, pos, rtrie_run_word(run));
	while (pos < end)
		put_byte(cur, pos++, *run++);
}

static void set_len(struct rtrie_cursor *cur, unsigned int len)
{
	cur->len = len;
	cur->key = from_right(cur) ? cur->buf + RTRIE_KEY_MAX - len : cur->buf;
}

static struct rtrie_key current_key(const struct rtrie_cursor *cur)
{
	return rtrie_key_view(cur->key, cur->len, cur->trie->kind, false);
}

/* Move to @where at the first @len bytes of the key in buf. */
static void jump(struct rtrie_cursor *cur, unsigned int len, enum rtrie_where where)
{
	set_len(cur, len);
	cur->where = where;
	cur->version = NO_VERSION;
}

/*
 * What a cursor remembers may have been freed, and refilled with a user's bytes.
 * A test of the version guards against that, but a test can be mispredicted. So
 * remembered pointers also pass a mask, which is 0 unless the versions agree.
 */
static __always_inline void distrust_if_stale(struct rtrie_cursor *cur, s64 version)
{
	struct rtrie_iter *iter = &cur->iter;
	unsigned long low = version, mask;

	OPTIMIZER_HIDE_VAR(low);
	mask = array_index_mask_nospec(low ^ (unsigned long)READ_ONCE(cur->version), 1);
	iter->branch = (void *)((unsigned long)iter->branch & mask);
	iter->block = (void *)((unsigned long)iter->block & mask);
	iter->pending = (void *)((unsigned long)iter->pending & mask);
}

/*
 * Give @x and the chain of left children below it the same start. If the caller's
 * loop is mispredicted, @x is any byte, and must not reach the cursor's pointers.
 */
static __always_inline void start_siblings(struct rtrie_cursor *cur, unsigned int x,
					   unsigned int start)
{
	for (; x; x = cur->iter.block->record[x].link[RTRIE_LINK_LEFT])
		cur->run_starts[x % RTRIE_BLOCK_NODES] = start;
}

/* Work out where in a key each run of the iterator's block starts. */
static __always_inline void find_run_starts(struct rtrie_cursor *cur)
{
	const struct rtrie_block *block = cur->iter.block;
	unsigned int nodes = block->nodes, i;

	cur->run_starts[0] = cur->iter.depth;
	for (i = 0; i + 1 < nodes; i++) {
		unsigned int x = array_index_nospec(i, nodes);
		const struct rtrie_record *record = &block->record[x];
		unsigned int start = cur->run_starts[x];

		start_siblings(cur, record->link[RTRIE_LINK_RIGHT], start);
		start_siblings(cur, rtrie_record_mid(record),
			       start + rtrie_record_run_len(record));
	}
}

static void seek(struct rtrie_cursor *cur)
{
	const struct rtrie_key key = current_key(cur);

	rtrie_iter_seek(&cur->iter, cur->trie, &key, cur->where, direction(cur));
	if (cur->iter.block)
		find_run_starts(cur);
	else if (cur->iter.branch && cur->iter.depth == key.len)
		rtrie_prefetch_children(cur->iter.branch);
}

/* Stop at the end of a run, @depth bytes into the key. */
static __always_inline void arrive(struct rtrie_cursor *cur, unsigned int depth, bool live,
				   const atomic64_t *value)
{
	set_len(cur, depth);
	cur->where = reverse(cur) ? RTRIE_JUST_BEFORE : RTRIE_JUST_AFTER;
	cur->live = live;
	if (live)
		cur->value = rtrie_read_value(value);
}

static __always_inline void put_record(struct rtrie_cursor *cur, unsigned int x)
{
	put_run(cur, cur->run_starts[x], rtrie_block_run(cur->iter.block, x),
		rtrie_record_run_len(&cur->iter.block->record[x]));
}

/* In reverse, a node comes before its owners, so their runs are spelt with it. */
static void put_owners(struct rtrie_cursor *cur, unsigned int x)
{
	unsigned int start = cur->run_starts[x], count = 0;
	u8 owners[RTRIE_BLOCK_NODES];

	while (x--) {
		if (cur->run_starts[x % RTRIE_BLOCK_NODES] < start) {
			start = cur->run_starts[x % RTRIE_BLOCK_NODES];
			owners[count++ % RTRIE_BLOCK_NODES] = x;
		}
	}
	while (count) {
		x = owners[--count % RTRIE_BLOCK_NODES];
		put_record(cur, array_index_nospec(x, (unsigned int)cur->iter.block->nodes));
	}
}

static __always_inline void arrive_at_record(struct rtrie_cursor *cur)
{
	const struct rtrie_block *block = cur->iter.block;
	unsigned int x = rtrie_iter_record(&cur->iter);
	const struct rtrie_record *record = &block->record[x];

	if (reverse(cur))
		put_owners(cur, x);
	put_record(cur, x);
	arrive(cur, cur->run_starts[x] + rtrie_record_run_len(record), rtrie_record_live(record),
	       rtrie_block_value(block, x));
}

/* Move to the end of the next node's run, whether or not a key ends there. */
static __always_inline bool advance(struct rtrie_cursor *cur)
{
	struct rtrie_iter *iter = &cur->iter;

	for (;;) {
		switch (rtrie_iter_move(iter, direction(cur), cur->prefix.len)) {
		case RTRIE_AT_END:
			return false;
		case RTRIE_INTO_BRANCH:
			rtrie_prefetch_children(iter->branch);
			put_run(cur, iter->depth - iter->branch->run_len, iter->branch->run,
				iter->branch->run_len);
			break;
		case RTRIE_INTO_BLOCK:
			find_run_starts(cur);
			break;
		case RTRIE_AT_BRANCH:
			arrive(cur, iter->depth, rtrie_branch_live(iter->branch),
			       &iter->branch->value);
			return true;
		case RTRIE_AT_RECORD:
			arrive_at_record(cur);
			return true;
		}
	}
}

/* The keys under a prefix stand together, so the first one outside it ends the listing. */
static __always_inline bool left_prefix(struct rtrie_cursor *cur)
{
	struct rtrie_key key;

	if (!cur->check_prefix)
		return cur->len < cur->prefix.len;
	cur->check_prefix = false;
	key = current_key(cur);
	return rtrie_key_shared(&key, 0, &cur->prefix) < cur->prefix.len;
}

/* Below, at or above 0 as @cur would list @a before, as or after @b. */
static int compare(const struct rtrie_cursor *cur, const struct rtrie_key *a,
		   const struct rtrie_key *b)
{
	return direction(cur) * rtrie_key_compare(a, b);
}

static __always_inline bool past_end(const struct rtrie_cursor *cur)
{
	struct rtrie_key key;

	if (!(cur->flags & (reverse(cur) ? RTRIE_LIST_AFTER : RTRIE_LIST_BEFORE)))
		return false;
	key = current_key(cur);
	return compare(cur, &key, &cur->end) >= !!(cur->flags & RTRIE_LIST_INCLUSIVE);
}

/*
 * Under the prefix "/etc", the keys "/etc.d" and "/etcetera" lie on either side
 * of "/etc/". On meeting such a key, jump over all of its sort.
 */
static void skip_partial_component(struct rtrie_cursor *cur)
{
	enum rtrie_kind kind = cur->trie->kind;
	u8 separator = rtrie_separator(kind), byte;
	unsigned int len = cur->prefix.len;

	if (rtrie_key_is_open(&cur->prefix, kind, len) || cur->len == len)
		return;
	byte = from_right(cur) ? rtrie_rank(cur->buf[RTRIE_KEY_MAX - 1 - len]) : cur->buf[len];
	if (byte == separator)
		return;

	cur->live = false;
	if (reverse(cur) ? byte > separator : byte < separator) {
		put_byte(cur, len, separator);
		jump(cur, len + 1, reverse(cur) ? RTRIE_PAST_EXTENSIONS : RTRIE_JUST_BEFORE);
	} else {
		jump(cur, len, reverse(cur) ? RTRIE_JUST_AFTER : RTRIE_PAST_EXTENSIONS);
	}
}

static __always_inline bool take_step(struct rtrie_cursor *cur)
{
	s64 version;

	if (cur->done)
		return false;

	rcu_read_lock();
	/* If the last step saw a new node, see the versions before it. Litmus: cursor-step. */
	smp_rmb();
	/* Pairs with rtrie_invalidate_cursors(). Litmus: cursor-version. */
	version = atomic64_read_acquire(&cur->trie->version);
	if (version & 1 || version != cur->version) {
		cur->version = version;
		seek(cur);
	}
	distrust_if_stale(cur, version);
	cur->done = !advance(cur) || left_prefix(cur) || past_end(cur);
	rcu_read_unlock();

	if (cur->done)
		return false;
	if (rtrie_has_components(cur->trie->kind))
		skip_partial_component(cur);
	return true;
}

/*
 * A bounded piece of rtrie_cursor_next(), for callers that yield in between.
 * Returns false at the end. Otherwise cur->live says whether it is at a key.
 */
bool rtrie_cursor_step(struct rtrie_cursor *cur)
{
	return take_step(cur);
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_cursor_step);

/**
 * rtrie_cursor_next() - Move to the next key.
 * @cur: The cursor. On success it holds the key and its value.
 *
 * The trie may change between calls and during them. Every key that stays in it
 * is visited exactly once, in order. To use a value that points to something
 * that writers free, hold the RCU read lock around this call and the use.
 *
 * Context: Any context. Takes and releases the RCU read lock.
 * Return: false if there is no further key.
 */
bool rtrie_cursor_next(struct rtrie_cursor *cur)
{
	while (take_step(cur))
		if (cur->live)
			return true;
	return false;
}
EXPORT_SYMBOL_GPL(rtrie_cursor_next);

static int init_bound(const struct rtrie_cursor *cur, struct rtrie_key *key, unsigned int flag,
		      const void *bytes, size_t len)
{
	bool literal = cur->flags & RTRIE_LIST_LITERAL;
	int err;

	if (len && !(cur->flags & flag))
		return -EINVAL;
	/* Nothing is folded or trimmed in plain bytes. */
	err = rtrie_key_init(key, literal ? RTRIE_KIND_BYTES : cur->trie->kind, bytes, len);
	if (!err && literal)
		*key = rtrie_key_view(bytes, key->len, cur->trie->kind, false);
	return err;
}

static void start_at(struct rtrie_cursor *cur, const struct rtrie_key *key, enum rtrie_where where)
{
	for (unsigned int pos = 0; pos < key->len; pos++)
		put_byte(cur, pos, rtrie_key_at(key, pos));
	jump(cur, key->len, where);
	cur->done = false;
}

/**
 * rtrie_cursor_init() - Start a listing.
 * @cur: The cursor.
 * @trie: The trie, which must outlive the listing.
 * @range: Which keys to visit and in which direction, or NULL for all in order.
 *	The bytes that it points to must stay unchanged during the listing.
 *
 * Context: Any context.
 * Return: 0, -E2BIG if the prefix or a bound is too long, or -EINVAL for unknown
 * flags or a bound without its flag. After an error the cursor visits nothing.
 */
int rtrie_cursor_init(struct rtrie_cursor *cur, const struct rtrie *trie,
		      const struct rtrie_range *range)
{
	static const struct rtrie_range everything;
	struct rtrie_key after, before;
	const struct rtrie_key *start;
	bool bounded, inclusive;
	int err;

	range = range ?: &everything;
	cur->trie = trie;
	cur->flags = range->flags;
	cur->check_prefix = false;
	cur->done = true;
	/* A mispredicted test of done must not meet leftover pointers. */
	cur->prefix = rtrie_key_view(NULL, 0, trie->kind, false);
	cur->end = cur->prefix;
	jump(cur, 0, RTRIE_JUST_BEFORE);
	if (range->flags & ~RANGE_FLAGS)
		return -EINVAL;
	err = rtrie_key_init(&cur->prefix, trie->kind, range->prefix, range->prefix_len);
	if (err)
		return err;
	err = init_bound(cur, &after, RTRIE_LIST_AFTER, range->after, range->after_len);
	if (err)
		return err;
	err = init_bound(cur, &before, RTRIE_LIST_BEFORE, range->before, range->before_len);
	if (err)
		return err;

	start = reverse(cur) ? &before : &after;
	cur->end = reverse(cur) ? after : before;
	bounded = range->flags & (reverse(cur) ? RTRIE_LIST_BEFORE : RTRIE_LIST_AFTER);
	inclusive = range->flags & RTRIE_LIST_INCLUSIVE;

	if (bounded && rtrie_key_shared(start, 0, &cur->prefix) == cur->prefix.len)
		start_at(cur, start,
			 inclusive == reverse(cur) ? RTRIE_JUST_AFTER : RTRIE_JUST_BEFORE);
	else if (!bounded || compare(cur, start, &cur->prefix) < 0)
		start_at(cur, &cur->prefix,
			 reverse(cur) ? RTRIE_PAST_EXTENSIONS : RTRIE_JUST_BEFORE);
	return 0;
}
EXPORT_SYMBOL_GPL(rtrie_cursor_init);
