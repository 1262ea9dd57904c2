// SPDX-License-Identifier: GPL-2.0
/*
 * Listing keys in order, with no lock.
 *
 * A cursor's position is its last key. The branches and the block that lead there
 * are only a cache: they are sought again from that key when the trie has changed
 * since the last step, or when the way was so deep that its top was overwritten.
 *
 * A listing visits each node before the nodes below it, and children in the order
 * of their bytes. A reverse listing is exactly that, backward.
 */
#include <linux/export.h>
#include <linux/string.h>

#include "trie/branch.h"
#include "trie/cursor.h"
#include "trie/head.h"

#define RANGE_FLAGS (RTRIE_LIST_REVERSE | RTRIE_LIST_AFTER | RTRIE_LIST_BEFORE | \
		     RTRIE_LIST_INCLUSIVE | RTRIE_LIST_LITERAL)

#define NO_VERSION	(-1)
#define WINDOW		64

static bool reverse(const struct rtrie_cursor *cur)
{
	return cur->flags & RTRIE_LIST_REVERSE;
}

static int direction(const struct rtrie_cursor *cur)
{
	return reverse(cur) ? -1 : 1;
}

/* Keys that are read backward grow down from the end of buf. */
static bool backward(const struct rtrie_cursor *cur)
{
	return cur->prefix.backward;
}

/* These two mask @pos, or a mispredicted loop could put a user's bytes over the frames. */
static void put_byte(struct rtrie_cursor *cur, unsigned int pos, u8 byte)
{
	pos = array_index_nospec(pos, sizeof(cur->buf));
	if (backward(cur))
		cur->buf[RTRIE_KEY_MAX - 1 - pos] = rtrie_unrank(byte);
	else
		cur->buf[pos] = byte;
}

static __always_inline void put_word(struct rtrie_cursor *cur, unsigned int pos, u64 word)
{
	__le64 bytes = cpu_to_le64(backward(cur) ? swab64(rtrie_unrank_word(word)) : word);

	pos = array_index_nospec(pos, sizeof(cur->buf) - sizeof(word) + 1);
	__builtin_memcpy(cur->buf + (backward(cur) ? RTRIE_KEY_MAX - sizeof(word) - pos : pos),
			 &bytes, sizeof(bytes));
}

/* Spell a run. What the key had beyond it is lost. */
static __always_inline void put_run(struct rtrie_cursor *cur, unsigned int pos, const u8 *run,
				    unsigned int len)
{
	unsigned int end = pos + len;

	cur->strayed |= pos < cur->prefix.len;
	if (likely(end + sizeof(u64) <= RTRIE_KEY_MAX))
		for (; pos < end; pos += sizeof(u64), run += sizeof(u64))
			put_word(cur, pos, rtrie_run_word(run));
	while (pos < end)
		put_byte(cur, pos++, *run++);
}

static void set_len(struct rtrie_cursor *cur, unsigned int len)
{
	cur->len = len;
	cur->key = backward(cur) ? cur->buf + RTRIE_KEY_MAX - len : cur->buf;
}

static struct rtrie_key current_key(const struct rtrie_cursor *cur)
{
	return rtrie_key_view(cur->key, cur->len, backward(cur), false);
}

/* Move to @where at the first @len bytes of the key in buf. */
static void jump(struct rtrie_cursor *cur, unsigned int len, enum rtrie_where where)
{
	set_len(cur, len);
	cur->where = where;
	cur->version = NO_VERSION;
}

static struct rtrie_cursor_frame *top_frame(struct rtrie_cursor *cur)
{
	return &cur->stack[(cur->top - 1) % RTRIE_CURSOR_STACK];
}

/*
 * What a cursor remembers may have been freed, and refilled with a user's bytes.
 * A test of the version guards against that, but a test can be mispredicted. So
 * remembered pointers also pass a mask, which is 0 unless the versions agree.
 */
static __always_inline void distrust_if_stale(struct rtrie_cursor *cur, s64 version)
{
	unsigned long low = version;

	OPTIMIZER_HIDE_VAR(low);
	cur->trust = array_index_mask_nospec(low ^ (unsigned long)READ_ONCE(cur->version), 1);
	cur->block = (void *)((unsigned long)cur->block & cur->trust);
	cur->pending = (void *)((unsigned long)cur->pending & cur->trust);
}

static __always_inline const struct rtrie_branch *top_branch(struct rtrie_cursor *cur)
{
	unsigned long mask = cur->trust & array_index_mask_nospec(cur->bottom, cur->top);

	return (void *)((unsigned long)top_frame(cur)->branch & mask);
}

/* The sidesteps to the child of the innermost branch that was taken last. */
static unsigned int sidesteps_to_child(struct rtrie_cursor *cur)
{
	const struct rtrie_cursor_frame *frame = top_frame(cur);

	if (!cur->measuring || !cur->top)
		return 0;
	return frame->sidesteps + rtrie_branch_sidesteps(top_branch(cur), frame->byte);
}

/*
 * Enter @branch, whose run ends at @depth. Its frame lists the children in the
 * windows of rtrie_branch_window(): what is due in one, and then the next.
 */
static struct rtrie_cursor_frame *push(struct rtrie_cursor *cur, const struct rtrie_branch *branch,
				       unsigned int depth, u8 byte)
{
	const struct rtrie_cursor_frame frame = {
		.branch = branch,
		.due = rtrie_branch_window(branch, round_down(byte, WINDOW)),
		.sidesteps = sidesteps_to_child(cur),
		.depth = depth,
		.window = round_down(byte, WINDOW),
		.byte = byte,
	};

	cur->stack[cur->top++ % RTRIE_CURSOR_STACK] = frame;
	if (cur->top - cur->bottom > RTRIE_CURSOR_STACK)
		cur->bottom++;
	return top_frame(cur);
}

/*
 * Give @x and the chain of left children below it the same start. If the caller's
 * loop is mispredicted, @x is any byte, and must not reach the cursor's pointers.
 */
static __always_inline void start_siblings(struct rtrie_cursor *cur, unsigned int x,
					   unsigned int start)
{
	for (; x; x = cur->block->record[x].link[RTRIE_LINK_LEFT])
		cur->run_starts[x % RTRIE_BLOCK_NODES] = start;
}

/* Enter @block, which starts at @depth, and work out where in a key each run starts. */
static __always_inline void enter_block(struct rtrie_cursor *cur, const struct rtrie_block *block,
					unsigned int depth)
{
	unsigned int nodes = block->nodes, i;

	cur->block = block;
	cur->run_starts[0] = depth;
	for (i = 0; i + 1 < nodes; i++) {
		unsigned int x = array_index_nospec(i, nodes);
		const struct rtrie_record *record = &block->record[x];
		unsigned int start = cur->run_starts[x];

		start_siblings(cur, record->link[RTRIE_LINK_RIGHT], start);
		start_siblings(cur, rtrie_record_mid(record),
			       start + rtrie_record_run_len(record));
	}
}

/* Remember the way to the position, and with it all that is still to be listed. */
static void seek(struct rtrie_cursor *cur)
{
	const struct rtrie_ref *ref = rtrie_head(cur->trie);
	const struct rtrie_key key = current_key(cur);
	const struct rtrie_branch *branch;
	const struct rtrie_block *block;
	unsigned int depth = 0;

	cur->trust = ~0UL;
	cur->top = 0;
	cur->bottom = 0;
	cur->pending = NULL;
	cur->block = NULL;
	while ((branch = rtrie_as_branch(ref))) {
		unsigned int same = rtrie_key_match(&key, depth, branch->run, branch->run_len);
		u64 bit;
		u8 byte;

		depth += same;
		if (same < branch->run_len ||
		    (depth == key.len && cur->where != RTRIE_JUST_AFTER)) {
			byte = same < branch->run_len ? branch->run[same] : 0;
			if (rtrie_run_is_above(&key, cur->where, depth, byte) != reverse(cur))
				cur->pending = ref;
			return;
		}
		if (depth == key.len) {
			push(cur, branch, depth, 0)->due &= reverse(cur) ? 0 : U64_MAX;
			return;
		}
		byte = rtrie_key_at(&key, depth);
		bit = BIT_ULL(byte % WINDOW);
		push(cur, branch, depth, byte)->due &= reverse(cur) ? bit - 1 : -bit - bit;
		ref = rtrie_branch_child(branch, byte);
		if (!rtrie_starts_with(ref, byte))
			return;
	}
	block = rtrie_as_block(ref);
	if (block) {
		enter_block(cur, block, depth);
		cur->record = rtrie_block_rank(block, depth, &key, cur->where) - reverse(cur);
	}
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

static void arrive_at_branch(struct rtrie_cursor *cur)
{
	const struct rtrie_cursor_frame *frame = top_frame(cur);
	const struct rtrie_branch *branch = top_branch(cur);

	cur->sidesteps = frame->sidesteps;
	arrive(cur, frame->depth, rtrie_branch_live(branch), &branch->value);
}

static __always_inline void put_record(struct rtrie_cursor *cur, unsigned int x)
{
	put_run(cur, cur->run_starts[x], rtrie_block_run(cur->block, x),
		rtrie_record_run_len(&cur->block->record[x]));
}

/* Going backward, a node comes before its owners, so their runs are spelt with it. */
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
		put_record(cur, array_index_nospec(x, (unsigned int)cur->block->nodes));
	}
}

static __always_inline void arrive_at_record(struct rtrie_cursor *cur)
{
	const struct rtrie_block *block = cur->block;
	unsigned int x = array_index_nospec((unsigned int)cur->record, (unsigned int)block->nodes);
	const struct rtrie_record *record = &block->record[x];

	cur->record += direction(cur);
	if (reverse(cur))
		put_owners(cur, x);
	put_record(cur, x);
	if (unlikely(cur->measuring))
		cur->sidesteps = sidesteps_to_child(cur) + rtrie_block_sidesteps(block, x);
	arrive(cur, cur->run_starts[x] + rtrie_record_run_len(record), rtrie_record_live(record),
	       rtrie_block_value(block, x));
}

/* The next child of the innermost branch, or NULL. */
static __always_inline const struct rtrie_ref *next_child(struct rtrie_cursor *cur)
{
	struct rtrie_cursor_frame *frame = top_frame(cur);
	const struct rtrie_branch *branch = top_branch(cur);
	const struct rtrie_ref *child;

	do {
		unsigned int bit;

		while (!frame->due) {
			if (frame->window == (reverse(cur) ? 0 : U8_MAX + 1 - WINDOW))
				return NULL;
			frame->window += direction(cur) * WINDOW;
			frame->due = rtrie_branch_window(branch, frame->window);
		}
		bit = reverse(cur) ? fls64(frame->due) - 1 : __ffs64(frame->due);
		frame->due ^= BIT_ULL(bit);
		frame->byte = frame->window + bit;
		child = rtrie_branch_child(branch, frame->byte);
	} while (!rtrie_starts_with(child, frame->byte));
	return child;
}

/* Start on all of @ref, a child of the innermost branch. Returns whether that is a stop. */
static __always_inline bool enter(struct rtrie_cursor *cur, const struct rtrie_ref *ref)
{
	unsigned int depth = cur->top ? top_frame(cur)->depth : 0;
	const struct rtrie_branch *branch = rtrie_as_branch(ref);

	if (!branch) {
		enter_block(cur, rtrie_as_block(ref), depth);
		cur->record = reverse(cur) ? cur->block->nodes - 1 : 0;
		return false;
	}
	rtrie_prefetch_children(branch);
	put_run(cur, depth, branch->run, branch->run_len);
	push(cur, branch, depth + branch->run_len, reverse(cur) ? U8_MAX : 0);
	if (!reverse(cur))
		arrive_at_branch(cur);
	return !reverse(cur);
}

/* The innermost branch has no more children. Returns whether leaving it is a stop. */
static bool leave(struct rtrie_cursor *cur)
{
	bool lost_the_way = cur->top - 1 == cur->bottom && cur->bottom;

	if (reverse(cur)) {
		arrive_at_branch(cur);
	} else if (lost_the_way) {
		arrive(cur, top_frame(cur)->depth, false, NULL);
		cur->where = RTRIE_PAST_EXTENSIONS;
	}
	cur->top--;
	if (lost_the_way)
		cur->version = NO_VERSION;
	return reverse(cur) || lost_the_way;
}

/* Move to the end of the next node's run, whether or not a key ends there. */
static __always_inline bool advance(struct rtrie_cursor *cur)
{
	while (!cur->block || (unsigned int)cur->record >= cur->block->nodes) {
		const struct rtrie_ref *ref = cur->pending;

		cur->block = NULL;
		cur->pending = NULL;
		/* A branch above the prefix has no other child under it. */
		if (!ref && (!cur->top || top_frame(cur)->depth < cur->prefix.len))
			return false;
		ref = ref ?: next_child(cur);
		if (ref ? enter(cur, ref) : leave(cur))
			return true;
	}
	arrive_at_record(cur);
	return true;
}

/* The keys under a prefix stand together, so the first one outside it ends the listing. */
static __always_inline bool left_prefix(struct rtrie_cursor *cur)
{
	struct rtrie_key key;

	if (!cur->strayed)
		return cur->len < cur->prefix.len;
	cur->strayed = false;
	key = current_key(cur);
	return rtrie_key_shared(&key, 0, &cur->prefix) < cur->prefix.len;
}

/* Below, at or above 0 as @cur would list @a before, as or after @b. */
static int compare(const struct rtrie_cursor *cur, const struct rtrie_key *a,
		   const struct rtrie_key *b)
{
	unsigned int same = rtrie_key_shared(a, 0, b);
	int order;

	if (same < a->len && same < b->len)
		order = rtrie_key_at(a, same) - rtrie_key_at(b, same);
	else
		order = (int)a->len - (int)b->len;
	return reverse(cur) ? -order : order;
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
	byte = backward(cur) ? rtrie_rank(cur->buf[RTRIE_KEY_MAX - 1 - len]) : cur->buf[len];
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
	bool swapping;
	s64 version;

	if (cur->done)
		return false;

	rcu_read_lock();
	/* If the last step saw a new node, see the versions before it. Litmus: cursor-step. */
	smp_rmb();
	/* exchange_heads() raises the version only after the swap. Litmus: swap-cursor. */
	swapping = smp_load_acquire(&cur->trie->epoch) & 1;
	/* Pairs with rtrie_invalidate_cursors(). Litmus: cursor-version. */
	version = atomic64_read_acquire(&cur->trie->version);
	if (swapping || version != cur->version) {
		cur->version = version;
		seek(cur);
	}
	distrust_if_stale(cur, version);
	cur->done = !advance(cur) || left_prefix(cur) || past_end(cur);
	rcu_read_unlock();

	if (cur->done)
		return false;
	if (cur->trie->kind != RTRIE_KIND_BYTES)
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
	if (len && !(cur->flags & flag))
		return -EINVAL;
	if (cur->flags & RTRIE_LIST_LITERAL)
		return rtrie_key_literal(key, cur->trie->kind, bytes, len);
	return rtrie_key_init(key, cur->trie->kind, bytes, len);
}

static void start_at(struct rtrie_cursor *cur, const struct rtrie_key *key, enum rtrie_where where)
{
	unsigned int pos;

	for (pos = 0; pos < key->len; pos++)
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
	cur->measuring = false;
	cur->strayed = false;
	cur->done = true;
	/* A mispredicted test of done must not meet leftover pointers. */
	cur->prefix = rtrie_key_view(NULL, 0, false, false);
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
