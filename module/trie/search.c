// SPDX-License-Identifier: GPL-2.0
/* Lookup and longest match, of one key or many, with no lock and no memory. */
#include <linux/export.h>
#include <linux/sizes.h>

#include "compat.h"
#include "trie/branch.h"
#include "trie/head.h"

/* Searches that wait for memory at the same time. A 32-bit kernel allows smaller stack frames. */
#define LANES		(IS_ENABLED(CONFIG_64BIT) ? 16 : 8)
/* Each has room on the stack for a name of the usual length. */
#define LANE_NAME_SIZE	32
/* They cost more than they gain for fewer keys, and in a trie that the CPU's caches hold. */
#define LANES_MIN	4
#define LANES_MIN_BYTES	SZ_2M

/*
 * The functions below take the kind and the goal as constants, and are inlined so
 * that each combination gets a loop of its own.
 */
enum match {
	EXACT,
	LONGEST,
	COVERING,	/* the search is part of a struct covering */
};

struct search {
	struct rtrie_key key;
	const atomic64_t *best;		/* the answer so far */
	unsigned int best_len;
	unsigned int pos;		/* bytes of the key that were found */
};

struct covering {
	struct search search;
	rtrie_covering_t fn;
	void *arg;
	int ret;
};

static __always_inline int search_begin(struct search *s, enum rtrie_kind kind,
					const void *key, size_t len)
{
	s->best = NULL;
	s->best_len = 0;
	s->pos = 0;
	return rtrie_key_init(&s->key, kind, key, len);
}

#define KEY_ENDS	(-1)	/* at the end of a run */
#define KEY_DIFFERS	(-2)	/* from a run, or ends inside it */

static __always_inline int next_byte(const struct search *s)
{
	return s->pos == s->key.len ? KEY_ENDS : rtrie_key_at(&s->key, s->pos);
}

/*
 * Pass @len bytes of @run, perhaps none. The key must not have ended yet. Returns
 * the key's next byte, KEY_ENDS or KEY_DIFFERS.
 */
static __always_inline int pass_run(struct search *s, const u8 *run, unsigned int len)
{
	/*
	 * Most runs are short. One word of the key then holds the run and the byte after
	 * it, and reading that word need not wait for @len to arrive.
	 */
	if (likely(len < sizeof(u64) && len < s->key.len - s->pos)) {
		u64 word = rtrie_key_word(&s->key, s->pos);

		if ((word ^ rtrie_run_word(run)) & ~(U64_MAX << len * 8))
			return KEY_DIFFERS;
		s->pos += len;
		return (u8)(word >> len * 8);
	}
	if (!rtrie_key_has(&s->key, s->pos, run, len))
		return KEY_DIFFERS;
	s->pos += len;
	return next_byte(s);
}

/* Would a key that ended here cover the one that is sought, which goes on with @byte? */
static __always_inline bool at_boundary(const struct search *s, enum rtrie_kind kind, u8 byte)
{
	return byte == rtrie_separator(kind) || rtrie_key_is_open(&s->key, kind, s->pos);
}

/* A key that answers the search ends here. */
static __always_inline void take(struct search *s, enum match goal, const atomic64_t *value)
{
	if (goal == COVERING) {
		struct covering *c = container_of(s, struct covering, search);

		if (!c->ret)
			c->ret = c->fn(s->pos, rtrie_read_value(value), c->arg);
	} else {
		s->best = value;
		s->best_len = s->pos;
	}
}

/* Go on from the end of @branch's run with @byte. Returns the next node, or NULL. */
static __always_inline const struct rtrie_ref *leave_branch(struct search *s,
							    const struct rtrie_branch *branch,
							    int byte, enum rtrie_kind kind,
							    enum match goal)
{
	if (byte < 0) {
		if (byte == KEY_ENDS && rtrie_branch_live(branch))
			take(s, goal, &branch->value);
		return NULL;
	}
	if (goal != EXACT && rtrie_branch_live(branch) && at_boundary(s, kind, byte))
		take(s, goal, &branch->value);
	return rtrie_branch_child(branch, byte);
}

static __always_inline const struct rtrie_ref *leave_head(struct search *s,
							  const struct rtrie_ref *head,
							  enum rtrie_kind kind, enum match goal)
{
	const struct rtrie_branch *branch = rtrie_as_branch(head);

	return branch ? leave_branch(s, branch, next_byte(s), kind, goal) : NULL;
}

static __always_inline const struct rtrie_ref *search_branch(struct search *s,
							     const struct rtrie_branch *branch,
							     enum rtrie_kind kind, enum match goal)
{
	return leave_branch(s, branch, pass_run(s, branch->run, branch->run_len), kind, goal);
}

/*
 * The usual search of a ternary search trie. A CPU cannot guess which of the three
 * links comes next, so all steps take the same way through the code: a sidestep
 * passes a run of no bytes. The top node has no left or right link, so the search
 * ends at once in a block that has taken over another byte's slot.
 */
static __always_inline void search_block(struct search *s, const struct rtrie_block *block,
					 enum rtrie_kind kind, enum match goal)
{
	const u8 *runs = rtrie_block_runs(block);
	int byte = rtrie_key_at(&s->key, s->pos);
	unsigned long x = 0;

	do {
		const struct rtrie_record *record = &block->record[x];
		unsigned int own = record->byte;
		unsigned long next, equal;

		next = rtrie_choose(byte > own, record->link[RTRIE_LINK_RIGHT],
				    record->link[RTRIE_LINK_LEFT]);
		next = rtrie_choose(byte == own, rtrie_record_mid(record), next);
		OPTIMIZER_HIDE_VAR(own);
		equal = byte == own;

		byte = pass_run(s, runs + rtrie_runs_before(record),
				rtrie_record_run_len(record) & -equal);
		if (byte < 0) {
			if (byte == KEY_ENDS && rtrie_record_live(record))
				take(s, goal, rtrie_block_value(block, x));
			return;
		}
		if (goal != EXACT && rtrie_choose(equal, rtrie_record_live(record), false) &&
		    at_boundary(s, kind, byte))
			take(s, goal, rtrie_block_value(block, x));
		x = next;
	} while (x);
}

static __always_inline int search_end(const struct search *s, enum match goal, u64 *value)
{
	if (!s->best)
		return -ENOENT;
	if (value)
		*value = rtrie_read_value(s->best);
	return goal == LONGEST ? s->best_len : 0;
}

static __always_inline void descend(struct search *s, const struct rtrie *trie,
				    enum rtrie_kind kind, enum match goal)
{
	const struct rtrie_ref *ref = leave_head(s, rtrie_head(trie), kind, goal);
	const struct rtrie_branch *branch;
	const struct rtrie_block *block;

	while ((branch = rtrie_as_branch(ref))) {
		rtrie_prefetch_branch(branch);
		ref = search_branch(s, branch, kind, goal);
		/* Ask for it before the test of its type, which is often mispredicted. */
		prefetch(ref);
	}
	block = rtrie_as_block(ref);
	if (block) {
		rtrie_prefetch_block(ref);
		search_block(s, block, kind, goal);
	}
}

static __always_inline int search_kind(const struct rtrie *trie, enum rtrie_kind kind,
				       bool copy, enum match goal, const void *key, size_t len,
				       u64 *value)
{
	RTRIE_KEY_BUF(buf, RTRIE_KEY_BUF_SIZE) __uninitialized;
	struct search s __uninitialized;
	int ret;

	ret = search_begin(&s, kind, key, len);
	if (ret)
		return ret;
	if (copy)
		s.key = rtrie_key_in_buf(&s.key, buf, RTRIE_KEY_BUF_SIZE);

	rcu_read_lock();
	descend(&s, trie, kind, goal);
	ret = search_end(&s, goal, value);
	rcu_read_unlock();
	return ret;
}

static __always_inline int search(const struct rtrie *trie, enum match goal,
				  const void *key, size_t len, u64 *value)
{
	switch (trie->kind) {
	case RTRIE_KIND_PATH:
		return search_kind(trie, RTRIE_KIND_PATH, false, goal, key, len, value);
	case RTRIE_KIND_DOMAIN:
		if (likely(len <= RTRIE_KEY_BUF_SIZE))
			return search_kind(trie, RTRIE_KIND_DOMAIN, true, goal, key, len, value);
		return search_kind(trie, RTRIE_KIND_DOMAIN, false, goal, key, len, value);
	case RTRIE_KIND_SUFFIX:
		return search_kind(trie, RTRIE_KIND_SUFFIX, false, goal, key, len, value);
	default:
		return search_kind(trie, RTRIE_KIND_BYTES, false, goal, key, len, value);
	}
}

/**
 * rtrie_lookup() - Find a key's value.
 * @trie: The trie.
 * @key: The key.
 * @len: Bytes in @key.
 * @value: If not NULL, gets the value. To use one that points to something that
 *	writers free, hold the RCU read lock around this call and the use.
 *
 * Context: Any context. Takes and releases the RCU read lock.
 * Return: 0, -ENOENT, or -E2BIG if @len exceeds RTRIE_KEY_MAX.
 */
int rtrie_lookup(const struct rtrie *trie, const void *key, size_t len, u64 *value)
{
	return search(trie, EXACT, key, len, value);
}
EXPORT_SYMBOL_GPL(rtrie_lookup);

/**
 * rtrie_longest() - Find the longest stored key that covers a key.
 * @trie: The trie.
 * @key: The key.
 * @len: Bytes in @key.
 * @value: As for rtrie_lookup().
 *
 * The trie's kind decides what a key covers: see docs/kinds.md.
 *
 * No key that stays for the whole call is passed over, but the call is not a
 * snapshot: if a writer adds "/a" and then deletes "/a/b", one search for
 * "/a/b/c" that overlaps both may find neither. Use rtrie_swap() to change
 * several rules as one.
 *
 * Context: Any context. Takes and releases the RCU read lock.
 * Return: The length of the stored key, -ENOENT, or -E2BIG.
 */
int rtrie_longest(const struct rtrie *trie, const void *key, size_t len, u64 *value)
{
	return search(trie, LONGEST, key, len, value);
}
EXPORT_SYMBOL_GPL(rtrie_longest);

/**
 * rtrie_covering() - Visit every stored key that covers a key, shortest first.
 * @trie: The trie.
 * @key: The key.
 * @len: Bytes in @key.
 * @fn: Called for each, until it returns something other than 0.
 * @arg: Passed to @fn.
 *
 * This is one search, like that of rtrie_longest(), whose answer is the last key
 * visited. If it overlaps a swap, all keys are of the old contents or all of the new.
 *
 * Context: Any context. Holds the RCU read lock while it calls @fn.
 * Return: 0, what @fn returned to stop it, or -E2BIG.
 */
int rtrie_covering(const struct rtrie *trie, const void *key, size_t len, rtrie_covering_t fn,
		   void *arg)
{
	struct covering c = { .fn = fn, .arg = arg };
	int err;

	err = search_begin(&c.search, trie->kind, key, len);
	if (err)
		return err;

	rcu_read_lock();
	descend(&c.search, trie, trie->kind, COVERING);
	rcu_read_unlock();
	return c.ret;
}
EXPORT_SYMBOL_GPL(rtrie_covering);

/*
 * A search spends its time waiting for one node after another to arrive from
 * memory. A batch takes several searches down their branches in turn, and asks
 * for each one's next node a round before it is needed. Then it searches their
 * blocks, which have arrived meanwhile.
 */
struct lane {
	RTRIE_KEY_BUF(name, LANE_NAME_SIZE);
	struct search search;
	const struct rtrie_ref *next;
};

/* Returns 0, or -EAGAIN for a key that does not fit the lane. */
static __always_inline int lane_begin(struct lane *lane, enum rtrie_kind kind,
				      const struct rtrie_query *query)
{
	struct search s __uninitialized;

	if ((kind == RTRIE_KIND_DOMAIN && query->len > LANE_NAME_SIZE) ||
	    search_begin(&s, kind, query->key, query->len))
		return -EAGAIN;
	if (kind == RTRIE_KIND_DOMAIN)
		s.key = rtrie_key_in_buf(&s.key, lane->name, LANE_NAME_SIZE);
	lane->search = s;
	return 0;
}

/* Note where @lane goes next. Returns whether that is a branch. */
static __always_inline bool lane_set_next(struct lane *lane, const struct rtrie_ref *next)
{
	lane->next = next;
	if (!next)
		return false;
	if ((unsigned long)next & RTRIE_REF_BLOCK) {
		rtrie_prefetch_block(next);
		return false;
	}
	prefetch(next);
	rtrie_prefetch_branch(next);
	return true;
}

/*
 * These fields already have these values. But a lane's key lies in memory, so the compiler
 * does not know that. Setting them again lets it drop the code for the other kinds.
 */
static __always_inline void restate_kind(struct rtrie_key *key, enum rtrie_kind kind)
{
	key->from_right = kind == RTRIE_KIND_SUFFIX;
	key->ranked = false;
	key->copied = kind == RTRIE_KIND_DOMAIN;
}

static __always_inline void run_lanes(struct lane *lanes, const struct rtrie *trie,
				      enum rtrie_kind kind, enum match goal,
				      struct rtrie_query *queries, unsigned int count)
{
	const struct rtrie_ref *head = rtrie_head(trie);
	unsigned int i, at_branches = 0;
	u8 busy[LANES] = {};

	for (i = 0; i < count; i++) {
		/* What follows the queries may be a user's bytes, and must not pass for one. */
		unsigned int n = array_index_nospec(i, count);
		const struct rtrie_ref *next = NULL;

		queries[n].result = lane_begin(&lanes[n], kind, &queries[n]);
		if (!queries[n].result)
			next = leave_head(&lanes[n].search, head, kind, goal);
		busy[at_branches % LANES] = n;
		at_branches += lane_set_next(&lanes[n], next);
	}

	while (at_branches) {
		unsigned int turns = at_branches;

		for (i = 0, at_branches = 0; i < turns; i++) {
			unsigned int n = busy[array_index_nospec(i, turns)];
			struct lane *lane = &lanes[n];
			const struct rtrie_ref *next;

			restate_kind(&lane->search.key, kind);
			busy[at_branches % LANES] = n;
			next = search_branch(&lane->search, rtrie_as_branch(lane->next), kind,
					     goal);
			at_branches += lane_set_next(lane, next);
		}
	}

	for (i = 0; i < count; i++) {
		unsigned int n = array_index_nospec(i, count);
		struct rtrie_query *q = &queries[n];
		const struct rtrie_block *block = rtrie_as_block(lanes[n].next);
		struct search s = lanes[n].search;

		restate_kind(&s.key, kind);
		if (block)
			search_block(&s, block, kind, goal);
		q->result = q->result ?: search_end(&s, goal, &q->value);
	}
}

static __always_inline void search_many(const struct rtrie *trie, enum match goal,
					struct rtrie_query *queries, size_t count)
{
	typeof(rtrie_lookup) *const alone = goal == EXACT ? rtrie_lookup : rtrie_longest;
	bool large = READ_ONCE(trie->counts.bytes) >= LANES_MIN_BYTES;
	struct rtrie_query *next;
	size_t done, n;

	for (done = 0; large && count - done >= LANES_MIN; done += n) {
		struct lane lanes[LANES] = {};	/* a mispredicted loop may look at any of them */

		/* As in run_lanes(), what follows the queries must not pass for one. */
		next = &queries[array_index_nospec(done, count)];
		n = min_t(size_t, count - done, LANES);
		rcu_read_lock();
		if (trie->kind == RTRIE_KIND_DOMAIN)
			run_lanes(lanes, trie, RTRIE_KIND_DOMAIN, goal, next, n);
		else if (trie->kind == RTRIE_KIND_PATH)
			run_lanes(lanes, trie, RTRIE_KIND_PATH, goal, next, n);
		else if (trie->kind == RTRIE_KIND_SUFFIX)
			run_lanes(lanes, trie, RTRIE_KIND_SUFFIX, goal, next, n);
		else
			run_lanes(lanes, trie, RTRIE_KIND_BYTES, goal, next, n);
		rcu_read_unlock();
	}
	for (n = 0; n < count; n++) {
		next = &queries[array_index_nospec(n, count)];
		if (n >= done || next->result == -EAGAIN)
			next->result = alone(trie, next->key, next->len, &next->value);
	}
}

/**
 * rtrie_lookup_many() - Find the values of many keys.
 * @trie: The trie.
 * @queries: The keys, and room for the answers.
 * @count: The number of @queries.
 *
 * In a trie that is larger than the CPU's caches this is much faster than a
 * loop over rtrie_lookup(), given a few dozen keys or more. In a small one it is
 * that loop. It never yields, so keep @count modest.
 *
 * Context: Any context. Takes and releases the RCU read lock.
 */
void rtrie_lookup_many(const struct rtrie *trie, struct rtrie_query *queries, size_t count)
{
	search_many(trie, EXACT, queries, count);
}
EXPORT_SYMBOL_GPL(rtrie_lookup_many);

/**
 * rtrie_longest_many() - Find the longest match of many keys.
 * @trie: The trie.
 * @queries: The keys, and room for the answers.
 * @count: The number of @queries.
 *
 * This is to rtrie_longest() what rtrie_lookup_many() is to rtrie_lookup().
 *
 * Context: Any context. Takes and releases the RCU read lock.
 */
void rtrie_longest_many(const struct rtrie *trie, struct rtrie_query *queries, size_t count)
{
	search_many(trie, LONGEST, queries, count);
}
EXPORT_SYMBOL_GPL(rtrie_longest_many);
