/* SPDX-License-Identifier: GPL-2.0 */
/*
 * rtrie: an ordered map from byte strings to u64, with lock-free readers.
 *
 * Each function is documented where it is defined; docs/kernel-api.md has the
 * overview. "Any context" includes NMI, except with CONFIG_GENERIC_ATOMIC64,
 * where reading a value takes a spinlock.
 */
#ifndef _LINUX_RTRIE_H
#define _LINUX_RTRIE_H

#include <linux/atomic.h>
#include <linux/cache.h>
#include <linux/mutex.h>
#include <linux/rcupdate.h>
#include <linux/types.h>
#include <uapi/linux/rtrie.h>

struct rtrie_block;
struct rtrie_branch;
struct rtrie_ops;
struct rtrie_ref;

struct rtrie_counts {
	long keys;
	long nodes;
	long bytes;
	long tombstones;
};

/**
 * struct rtrie - a trie, to embed in your own structure
 *
 * All fields are private. Set one up with DEFINE_RTRIE(), DEFINE_RTRIE_KIND(),
 * rtrie_init() or rtrie_init_kind(). Readers write nothing, so a trie that is
 * filled at boot can be __ro_after_init.
 */
struct rtrie {
	/* private: */
	struct rtrie_ref __rcu *head;
	enum rtrie_kind kind;
	bool accounted;
	const struct rtrie_ops *ops;

	/* Keeps what every update writes off the cache line of the first two fields. */
	u8 gap[L1_CACHE_BYTES - 2 * sizeof(u32) - sizeof(void *)];

	struct mutex lock;	/* serialises writers */
	atomic64_t version;
	atomic64_t generation;
	struct rtrie_counts counts;
	atomic_long_t backlog;
	unsigned long round;
#ifdef CONFIG_LOCKDEP
	const struct lockdep_map *external_lock;
#endif
};

#define RTRIE_INIT(name, key_kind) {			\
	.kind = (key_kind),				\
	.lock = __MUTEX_INITIALIZER((name).lock),	\
}

/**
 * DEFINE_RTRIE_KIND() - Define an empty trie of a given kind.
 * @name: The variable's name.
 * @kind: How it reads its keys: an enum rtrie_kind.
 */
#define DEFINE_RTRIE_KIND(name, kind) struct rtrie name = RTRIE_INIT(name, kind)

/**
 * DEFINE_RTRIE() - Define an empty trie of byte strings.
 * @name: The variable's name.
 */
#define DEFINE_RTRIE(name) DEFINE_RTRIE_KIND(name, RTRIE_KIND_BYTES)

void __rtrie_init(struct rtrie *trie, enum rtrie_kind kind, struct lock_class_key *class);

/**
 * rtrie_init_kind() - Set up an empty trie of a given kind.
 * @trie: The trie.
 * @kind: How it reads its keys: an enum rtrie_kind.
 *
 * Context: Any context.
 */
#define rtrie_init_kind(trie, kind)			\
do {							\
	static struct lock_class_key class__;		\
							\
	__rtrie_init(trie, kind, &class__);		\
} while (0)

/**
 * rtrie_init() - Set up an empty trie of byte strings.
 * @trie: The trie.
 *
 * Context: Any context.
 */
#define rtrie_init(trie) rtrie_init_kind(trie, RTRIE_KIND_BYTES)

/**
 * rtrie_set_external_lock() - Name the caller's lock that keeps writers apart.
 * @trie: The trie, which has no writers yet.
 * @lock: A pointer to a spinlock, a mutex or any other lock that lockdep knows.
 *
 * Lockdep then warns of each store, delete or swap that is made without @lock.
 *
 * Context: Any context.
 */
#ifdef CONFIG_LOCKDEP
#define rtrie_set_external_lock(trie, lock) ((void)((trie)->external_lock = &(lock)->dep_map))
#else
#define rtrie_set_external_lock(trie, lock) ((void)(trie), (void)(lock))
#endif

/**
 * rtrie_set_accounted() - Have a trie's nodes charged to its writers' memory cgroups.
 * @trie: The trie, which has no writers yet.
 *
 * Ask for this if user space decides what the trie holds. It applies to the writers
 * that take no gfp flags. The others are charged if given __GFP_ACCOUNT.
 *
 * Context: Any context.
 */
static inline void rtrie_set_accounted(struct rtrie *trie)
{
	trie->accounted = true;
}

/**
 * rtrie_count() - Count the keys.
 * @trie: The trie.
 *
 * Context: Any context.
 * Return: The number of keys, which writers may already have changed.
 */
static inline unsigned long rtrie_count(const struct rtrie *trie)
{
	return READ_ONCE(trie->counts.keys);
}

/**
 * typedef rtrie_release_t - Dispose of a value whose key has gone.
 * @value: The value. No reader can still get it from the trie, or hold it from
 *	an RCU read-side critical section.
 * @arg: The caller's argument.
 *
 * Context: Process context; may sleep. Must not update, compact or verify any trie.
 */
typedef void (*rtrie_release_t)(u64 value, void *arg);

/**
 * typedef rtrie_removed_t - Receive a value whose key has just gone.
 * @value: The value. Readers may hold it until a grace period has passed, so free
 *	what it points to with kfree_rcu() or call_rcu().
 * @arg: The caller's argument.
 *
 * Context: That of the caller, with its lock held. Must not update the trie.
 */
typedef void (*rtrie_removed_t)(u64 value, void *arg);

/**
 * typedef rtrie_source_t - Give rtrie_build() its next key.
 * @key: Gets the key's address. Its bytes need last only until the next call.
 * @len: Gets the bytes in it.
 * @value: Gets its value.
 * @arg: The caller's argument.
 *
 * Context: Process context; may sleep.
 * Return: 1 for a key, 0 if there are no more, or a negative errno to give up.
 */
typedef int (*rtrie_source_t)(const void **key, size_t *len, u64 *value, void *arg);

/**
 * struct rtrie_pair - two tries of one kind, to exchange contents
 * @a: One trie.
 * @b: The other.
 */
struct rtrie_pair {
	struct rtrie *a;
	struct rtrie *b;
};

/* These take the trie's mutex, and may sleep. */

/* Add a key and return 0, or replace its value and return 1. */
int rtrie_store(struct rtrie *trie, const void *key, size_t len, u64 value, u64 *old);
/* Add a key, or return -EEXIST. */
int rtrie_insert(struct rtrie *trie, const void *key, size_t len, u64 value);
/* Replace the value of a key, or return -ENOENT. */
int rtrie_replace(struct rtrie *trie, const void *key, size_t len, u64 value, u64 *old);
/* Replace the value if it is *@old; if not, set *@old to it and return -EAGAIN. */
int rtrie_cmpxchg(struct rtrie *trie, const void *key, size_t len, u64 *old, u64 value);
/* Remove a key, or return -ENOENT. */
int rtrie_delete(struct rtrie *trie, const void *key, size_t len, u64 *old);
/* Remove the keys that a prefix covers, and return their number. */
long rtrie_delete_prefix(struct rtrie *trie, const void *prefix, size_t len,
			 rtrie_release_t release, void *arg);
/* Fill an empty trie from keys that are in its order, all at one instant. */
int rtrie_build(struct rtrie *trie, rtrie_source_t next, void *arg, unsigned long *failed);
/* The same, but a failure calls @release for each value that @next gave. */
int rtrie_build_or_release(struct rtrie *trie, rtrie_source_t next, rtrie_release_t release,
			   void *arg, unsigned long *failed);
/* Get back the room of the keys that were deleted while memory was short. */
int rtrie_compact(struct rtrie *trie);
/* Exchange the contents of two tries, at one instant for all readers. */
int rtrie_swap(struct rtrie *a, struct rtrie *b);
/* The same for several pairs, all at one instant or none. */
int rtrie_swap_many(const struct rtrie_pair *pairs, size_t count);

/* Free the contents of a trie that nobody else is using. May sleep. */
void rtrie_destroy(struct rtrie *trie, rtrie_release_t release, void *arg);
/* Wait until the nodes that updates have replaced so far are freed. May sleep. */
void rtrie_barrier(void);

/* For a caller that keeps other writers out itself. These sleep only if @gfp lets them. */

/* Add a key and return 0, or replace its value and return 1. */
int rtrie_store_locked(struct rtrie *trie, const void *key, size_t len, u64 value, u64 *old,
		       gfp_t gfp);
/* Remove a key, or return -ENOENT. */
int rtrie_delete_locked(struct rtrie *trie, const void *key, size_t len, u64 *old, gfp_t gfp);
/* Remove the keys that a prefix covers, and return their number. */
long rtrie_delete_prefix_locked(struct rtrie *trie, const void *prefix, size_t len,
				rtrie_removed_t removed, void *arg, gfp_t gfp);
/* Get back the room of the keys that were deleted while memory was short. */
int rtrie_compact_locked(struct rtrie *trie, gfp_t gfp);

/**
 * struct rtrie_query - one key of a batched search
 * @key: The key.
 * @len: Bytes in @key.
 * @value: Set to the value found; left alone otherwise.
 * @result: Set to what rtrie_lookup() or rtrie_longest() would return.
 */
struct rtrie_query {
	const void *key;
	size_t len;
	u64 value;
	int result;
};

/**
 * typedef rtrie_covering_t - Receive a stored key that covers the one asked about.
 * @len: Bytes in the stored key. It is the start of the one asked about, or for a
 *	suffix its end, or for a domain name its end before any trailing dot.
 * @value: Its value.
 * @arg: The caller's argument.
 *
 * Context: Under the RCU read lock.
 * Return: 0 to go on.
 */
typedef int (*rtrie_covering_t)(size_t len, u64 value, void *arg);

/* These take no lock and no memory, and work in any context. */

/* Find the value of a key, or return -ENOENT. */
int rtrie_lookup(const struct rtrie *trie, const void *key, size_t len, u64 *value);
/* Find the longest stored key that covers a key. Returns its length, or -ENOENT. */
int rtrie_longest(const struct rtrie *trie, const void *key, size_t len, u64 *value);
/* Call @fn for every stored key that covers a key, shortest first. */
int rtrie_covering(const struct rtrie *trie, const void *key, size_t len, rtrie_covering_t fn,
		   void *arg);
/* Copy to @buf the key after @key, or the first for NULL. Returns its length, or -ENOENT. */
int rtrie_next(const struct rtrie *trie, const void *key, size_t len, void *buf, size_t size,
	       u64 *value);
/* Below, at or above 0 as @a comes before, is the same key as, or comes after @b. */
int rtrie_compare(const struct rtrie *trie, const void *a, size_t a_len, const void *b,
		  size_t b_len);
/* A number that rises with each change, and at the very instant of a swap or flush. */
u64 rtrie_generation(const struct rtrie *trie);
/* Look up many keys, whose cache misses then overlap. */
void rtrie_lookup_many(const struct rtrie *trie, struct rtrie_query *queries, size_t count);
/* The same for longest matches. */
void rtrie_longest_many(const struct rtrie *trie, struct rtrie_query *queries, size_t count);

/**
 * rtrie_ptr_value() - Make a pointer into a value to store.
 * @ptr: The pointer. Never store one in a named table, which user space can read.
 *
 * Return: The value.
 */
static inline u64 rtrie_ptr_value(const void *ptr)
{
	return (unsigned long)ptr;
}

/**
 * rtrie_value_ptr() - Get back the pointer that a value was made from.
 * @value: What rtrie_ptr_value() returned.
 *
 * Return: The pointer.
 */
static inline void *rtrie_value_ptr(u64 value)
{
	return (void *)(unsigned long)value;
}

/**
 * rtrie_lookup_ptr() - Find the pointer that is a key's value.
 * @trie: The trie.
 * @key: The key.
 * @len: Bytes in @key.
 *
 * Context: Any context. If writers free what the pointer leads to, hold the RCU
 * read lock around this call and the use.
 * Return: The pointer, or NULL if there is no such key.
 */
static inline void *rtrie_lookup_ptr(const struct rtrie *trie, const void *key, size_t len)
{
	u64 value;

	return rtrie_lookup(trie, key, len, &value) ? NULL : rtrie_value_ptr(value);
}

/**
 * rtrie_longest_ptr() - Find the pointer of the longest stored key that covers a key.
 * @trie: The trie.
 * @key: The key.
 * @len: Bytes in @key.
 *
 * Context: As for rtrie_lookup_ptr().
 * Return: The pointer, or NULL if no key covers @key.
 */
static inline void *rtrie_longest_ptr(const struct rtrie *trie, const void *key, size_t len)
{
	u64 value;

	return rtrie_longest(trie, key, len, &value) < 0 ? NULL : rtrie_value_ptr(value);
}

/**
 * struct rtrie_range - which keys a cursor visits
 * @prefix: Only keys that this covers, by the trie's kind.
 * @after: With RTRIE_LIST_AFTER, only keys above this.
 * @before: With RTRIE_LIST_BEFORE, only keys below this.
 * @prefix_len: Bytes in @prefix; 0 covers every key.
 * @after_len: Bytes in @after.
 * @before_len: Bytes in @before.
 * @flags: RTRIE_LIST_* bits, except RTRIE_LIST_COUNT and RTRIE_LIST_TIMEOUTS.
 */
struct rtrie_range {
	const void *prefix;
	const void *after;
	const void *before;
	size_t prefix_len;
	size_t after_len;
	size_t before_len;
	unsigned int flags;
};

/* A key as a trie reads it. Private. */
struct rtrie_key {
	const u8 *bytes;
	const u8 *words;	/* @bytes, or zeros if those are fewer than eight */
	u64 short_word;		/* in that case all of them, otherwise 0 */
	u16 last_word;		/* where the last eight bytes of @words start */
	u16 len;
	bool from_right;
	bool ranked;		/* nodes hold the ranks of its bytes */
	bool fold;
	bool copied;		/* @bytes are as nodes hold them, with a word to spare */
};

/* A position among the nodes of a trie. Private. */
struct rtrie_iter {
	const struct rtrie_branch *branch;	/* the innermost one; NULL at the end */
	unsigned int depth;			/* where its run ends in a key */
	int byte;				/* that of its next child to visit */
	const struct rtrie_ref *pending;	/* a child to visit before that */
	const struct rtrie_block *block;	/* the child that is being visited */
	int record;				/* the last one visited there */
};

#define RTRIE_BLOCK_NODES	128

/**
 * struct rtrie_cursor - a position in a listing
 * @key: The current key, valid until the next step. It is not a C string.
 * @len: Bytes in @key.
 * @value: Its value.
 *
 * A cursor holds no lock or reference and needs no cleaning up. It is too large
 * for the stack, and must not be copied.
 */
struct rtrie_cursor {
	const u8 *key;
	size_t len;
	u64 value;

	/* private: */
	const struct rtrie *trie;
	struct rtrie_key prefix;
	struct rtrie_key end;
	unsigned int flags;
	unsigned int where;
	bool check_prefix;	/* that part of buf has been written again */
	bool live;
	bool done;
	s64 version;
	struct rtrie_iter iter;
	u16 run_starts[RTRIE_BLOCK_NODES];
	u8 buf[RTRIE_KEY_MAX];
};

/* Start a listing of @range, or of all keys for NULL. Any context. */
int rtrie_cursor_init(struct rtrie_cursor *cur, const struct rtrie *trie,
		      const struct rtrie_range *range);
/* Move to the next key, or return false at the end. Any context. */
bool rtrie_cursor_next(struct rtrie_cursor *cur);

static inline struct rtrie_cursor *__rtrie_cursor_at(struct rtrie_cursor *cur,
						     const struct rtrie *trie,
						     const void *prefix, size_t len)
{
	const struct rtrie_range range = { .prefix = prefix, .prefix_len = len };

	rtrie_cursor_init(cur, trie, &range);
	return cur;
}

/**
 * rtrie_for_each_prefix() - Visit the keys that a prefix covers, in order.
 * @trie: The trie.
 * @cur: A pointer to a struct rtrie_cursor, which holds each key and value.
 * @start: The prefix. It must stay unchanged during the loop.
 * @len: Bytes in @start.
 *
 * The body may sleep, update the trie, or break out.
 *
 * Context: Any context.
 */
#define rtrie_for_each_prefix(trie, cur, start, len)					\
	for (struct rtrie_cursor *cur__ = __rtrie_cursor_at(cur, trie, start, len);	\
	     rtrie_cursor_next(cur__);)

/**
 * rtrie_for_each() - Visit every key, in order.
 * @trie: The trie.
 * @cur: As for rtrie_for_each_prefix().
 *
 * Context: Any context.
 */
#define rtrie_for_each(trie, cur) rtrie_for_each_prefix(trie, cur, NULL, 0)

/* Measure a trie's size and shape. May sleep. */
int rtrie_stat(const struct rtrie *trie, struct rtrie_stat *stat);
/* Check a trie's invariants and compact it, holding its mutex. May sleep. */
int rtrie_verify(struct rtrie *trie, struct rtrie_verify *report);

/* Named tables are the tries that user space fills. Only pinning and unpinning may sleep. */

/* Take a reference to a named table, or return NULL. */
struct rtrie *rtrie_table_get(const char *name);
/* Drop such a reference. */
void rtrie_table_put(struct rtrie *trie);
/* Take a reference that forbids the table's destruction, or return an ERR_PTR(). */
struct rtrie *rtrie_table_pin(const char *name, enum rtrie_kind kind, unsigned int flags);
/* Drop such a reference. */
void rtrie_table_unpin(struct rtrie *trie);
/* The id by which BPF programs know a table, or 0 once it has been destroyed. */
u64 rtrie_table_id(const struct rtrie *trie);
/* Whether anyone may read a table. */
bool rtrie_table_is_public(const struct rtrie *trie);

/* For a table that learns, in any context. These queue the update, and return at once. */

/* Add to a key's value, storing the key if it is new. */
int rtrie_queue_add(struct rtrie *trie, const void *key, size_t len, u64 delta);
/* Set bits in a key's value, storing the key if it is new. */
int rtrie_queue_or(struct rtrie *trie, const void *key, size_t len, u64 bits);
/* Add a key, or replace its value. */
int rtrie_queue_store(struct rtrie *trie, const void *key, size_t len, u64 value);
/* Remove a key, if it is there. */
int rtrie_queue_delete(struct rtrie *trie, const void *key, size_t len);

/* Wait until all that is in a table's queue now has been applied. May sleep. */
int rtrie_queue_sync(struct rtrie *trie);

#endif /* _LINUX_RTRIE_H */
