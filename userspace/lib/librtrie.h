/* SPDX-License-Identifier: MIT */
/*
 * librtrie: the tables behind /dev/rtrie, for C programs.
 *
 * Every call returns a negative errno on failure and prints nothing. Success is
 * 0 unless the call's comment says otherwise. The library has no state: a table
 * is a file descriptor, which threads may share and close(2) releases.
 *
 * Keys are bytes with a length, not C strings. Table names are C strings.
 */
#ifndef LIBRTRIE_H
#define LIBRTRIE_H

#include <fcntl.h>
#include <stddef.h>
#include <linux/rtrie.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * rtrie_open() - Open a table.
 * @table: Its name, or NULL for "default".
 * @access: O_RDONLY or O_RDWR. The descriptor is closed on exec.
 *
 * Return: A descriptor. -ENODEV if the module is not loaded, -EACCES if the
 * device node is closed to the caller, -EPROTONOSUPPORT if it is not rtrie's,
 * -ENOENT if there is no such table.
 */
int rtrie_open(const char *table, int access);

/* Get the module's version, features and limits. */
int rtrie_info(int fd, struct rtrie_info *info);

/*
 * Store @key with @value. @flags is 0, RTRIE_INSERT_NEW to fail with -EEXIST if the key
 * is there, or RTRIE_INSERT_EXISTING to fail with -ENOENT if it is not.
 */
int rtrie_insert(int fd, const void *key, size_t len, __u64 value, unsigned int flags);

/*
 * Like rtrie_insert(), for a key that goes after @timeout nanoseconds. That is at most
 * RTRIE_TIMEOUT_MAX, or RTRIE_FOREVER, or 0 for the table's default. A module whose ABI is
 * older than 4 gives -EINVAL for any but 0.
 */
int rtrie_insert_timed(int fd, const void *key, size_t len, __u64 value, unsigned int flags,
		       __u64 timeout);

/*
 * Replace the value of @key if it equals *@old. Otherwise, set *@old to the present
 * value and return -EAGAIN. Returns -ENOENT if the key is not there, and -ENOTTY if the
 * module has only ABI 1.
 */
int rtrie_cmpxchg(int fd, const void *key, size_t len, __u64 *old, __u64 value);

/* These return -ENOENT if the key is not there. @value may be NULL. */
int rtrie_delete(int fd, const void *key, size_t len);
int rtrie_lookup(int fd, const void *key, size_t len, __u64 *value);

/* Like rtrie_lookup() for the longest stored key that covers @key. Returns its length. */
int rtrie_longest(int fd, const void *key, size_t len, __u64 *value);

/*
 * Fill @covers with every stored key that covers @key, shortest first, and return their
 * number, which may be 0. Returns -ENOBUFS if @capacity is too small; @len + 1 is
 * always enough. Returns -ENOTTY if the module has only ABI 1.
 */
int rtrie_covering(int fd, const void *key, size_t len, struct rtrie_cover *covers,
		   size_t capacity);

/* Remove every key that @prefix covers. Returns their number, up to INT_MAX. */
int rtrie_delete_prefix(int fd, const void *prefix, size_t len);

/* Remove every key. */
int rtrie_flush(int fd);

/*
 * Get the table's generation. It only ever rises: at the very instant of a swap or flush,
 * and before any other change returns. Returns -ENOTTY if the module's ABI is older than 5.
 */
int rtrie_generation(int fd, __u64 *generation);

/* Wait until all that is in the table's queue now has been applied. This needs ABI 5 too. */
int rtrie_sync(int fd);

/* Make an item for rtrie_batch(). It points to @key, which is not copied. */
static inline struct rtrie_item rtrie_make_item(const void *key, size_t len, __u64 value)
{
	/* A length must not wrap round to one that the kernel accepts. */
	__u32 key_len = len > ~0U ? ~0U : (__u32)len;
	struct rtrie_item item = { (unsigned long)key, value, key_len, 0, 0, 0 };

	return item;
}

/*
 * Apply @op to each item in turn. @flags is 0, or RTRIE_BATCH_STOP to stop after an
 * item that fails. Returns the number of items processed, each of which has its result
 * field set.
 */
int rtrie_batch(int fd, enum rtrie_batch_op op, struct rtrie_item *items, size_t count,
		unsigned int flags);

/* Like rtrie_batch() with RTRIE_BATCH_INSERT, for items that each have a timeout. */
int rtrie_batch_timed(int fd, struct rtrie_timed_item *items, size_t count, unsigned int flags);

/* The size of the record for a key of @len bytes. */
static inline size_t rtrie_entry_size(size_t len)
{
	return (sizeof(struct rtrie_entry) + len + 7) & ~(size_t)7;
}

/**
 * rtrie_build() - Fill an empty table with keys that are in its order.
 * @fd: The table.
 * @entries: A record for each key, one after another. The size field of each is the
 *	rtrie_entry_size() of its key_len, as in a listing.
 * @size: Bytes in all records.
 * @failed: Unless NULL, a failure sets it to the position, from 0, of the record at which
 *	the call stopped. That is their number if it had read them all.
 *
 * Readers see all of the keys or none, and a failure changes nothing.
 *
 * Return: 0, or an error of rtrie_insert(). -ENOTEMPTY if the table has a key, -EEXIST for
 * a key that repeats the one before it, -EILSEQ for one that sorts before that, -EOPNOTSUPP
 * if the table has a default timeout, -ENOTTY if the module's ABI is older than 4.
 */
int rtrie_build(int fd, const struct rtrie_entry *entries, size_t size, size_t *failed);

/*
 * Rewrite @key as a table of @kind stores it, and return its new length. Returns -E2BIG
 * or -EINVAL if such a table cannot store it.
 */
int rtrie_normalize(enum rtrie_kind kind, void *key, size_t len);

/**
 * struct rtrie_range - which keys to list or count; all zero for every key
 * @prefix: Only keys that this covers.
 * @after: Unless NULL, only keys above this.
 * @before: Unless NULL, only keys below this.
 * @prefix_len: Bytes in @prefix.
 * @after_len: Bytes in @after.
 * @before_len: Bytes in @before.
 * @limit: Unless 0, no more keys than this.
 * @flags: Any of RTRIE_LIST_REVERSE and, from ABI 4 on, RTRIE_LIST_TIMEOUTS.
 */
struct rtrie_range {
	const void *prefix;
	const void *after;
	const void *before;
	size_t prefix_len;
	size_t after_len;
	size_t before_len;
	__u64 limit;
	unsigned int flags;
};

/*
 * A visitor is called for each entry of a listing or search, in order. @entry is valid
 * until it returns. A result other than 0 ends the call, which then returns that
 * result. No lock is held in the kernel meanwhile, so it may block, or change the table.
 * A key that stays in the table is visited once.
 *
 * One call never mixes entries from before and after a swap. If the table is swapped
 * part-way, the call fails with -EAGAIN; discard the entries and start again.
 */
typedef int (*rtrie_visit_t)(const struct rtrie_entry *entry, void *arg);

/*
 * The nanoseconds that were left to @entry when it was listed, or RTRIE_FOREVER. Only for
 * the entries of a listing with RTRIE_LIST_TIMEOUTS, and not for copies of them.
 */
static inline __u64 rtrie_entry_timeout(const struct rtrie_entry *entry)
{
	return ((const __u64 *)entry)[entry->size / sizeof(__u64) - 1];
}

/* Visit or count the keys in @range, or every key if it is NULL. */
int rtrie_list(int fd, const struct rtrie_range *range, rtrie_visit_t visit, void *arg);
int rtrie_count(int fd, const struct rtrie_range *range, __u64 *count);

/*
 * Visit the keys that fit @pattern, in which '?' is any one character and '*'
 * any number of them. A character is a valid UTF-8 sequence, or else one byte.
 * @fetched, unless NULL, is set to the number of keys read from the kernel.
 */
int rtrie_match(int fd, const void *pattern, size_t len, rtrie_visit_t visit, void *arg,
		__u64 *fetched);

#define RTRIE_NEAR_HAMMING	(1 << 0)	/* replacements only */

/*
 * Visit the keys that @key can be turned into by inserting, deleting or
 * replacing at most @distance characters. Otherwise like rtrie_match().
 */
int rtrie_near(int fd, const void *key, size_t len, unsigned int distance, unsigned int flags,
	       rtrie_visit_t visit, void *arg, __u64 *fetched);

/* Measure the tree, or check its invariants. */
int rtrie_stat(int fd, struct rtrie_stat *stat);
int rtrie_verify(int fd, struct rtrie_verify *result);

/*
 * Set *@nodes to a buffer with a record for every node, and return its size in bytes.
 * The caller must free(3) it. Returns -EFBIG if it would exceed RTRIE_SHAPE_MAX.
 */
int rtrie_shape(int fd, struct rtrie_shape_node **nodes);

/*
 * Create a table and attach @fd to it. If @name is NULL, the table is private and goes
 * away with the descriptor. A @max_bytes of 0 means the module's default. For a named
 * table, @flags has any of RTRIE_TABLE_PUBLIC, RTRIE_TABLE_LEARN and, from ABI 5 on,
 * RTRIE_TABLE_OWNED, which may come with RTRIE_TABLE_PERSIST.
 */
int rtrie_create(int fd, const char *name, enum rtrie_kind kind, unsigned int flags,
		 __u64 max_bytes);

/*
 * Like rtrie_create(). Keys that are stored without a timeout get @timeout, in nanoseconds,
 * unless it is 0. A module whose ABI is older than 4 gives -EINVAL for any other, and for
 * RTRIE_TABLE_LEARN.
 */
int rtrie_create_ext(int fd, const char *name, enum rtrie_kind kind, unsigned int flags,
		     __u64 max_bytes, __u64 timeout);

/* Like rtrie_create(), with all options as in @full. Its queue_wanted needs ABI 5. */
int rtrie_create_full(int fd, const struct rtrie_table_full *full);

/*
 * Make @fd the owner of a table that has RTRIE_TABLE_PERSIST, and attach it to that. Returns
 * -EPERM if it has another owner, -EOPNOTSUPP if it lacks the flag, and -ENOTTY before ABI 5.
 */
int rtrie_claim(int fd, const char *name);

/*
 * Exchange the contents of all @pairs at one instant, or of none. Returns -ENOTTY if the
 * module's ABI is older than 5.
 */
int rtrie_swap_many(int fd, const struct rtrie_swap_pair *pairs, size_t count);

/* Make later calls on @fd work on the table @name. */
int rtrie_attach(int fd, const char *name);

int rtrie_destroy(int fd, const char *name);

/*
 * In these, a NULL name means the table that @fd is attached to. The calls that describe
 * a table work on any module, and give 0 for what it lacks.
 */
int rtrie_swap(int fd, const char *a, const char *b);
int rtrie_configure(int fd, const char *name, unsigned int flags, __u64 max_bytes);
int rtrie_describe(int fd, const char *name, struct rtrie_table_spec *spec);
int rtrie_describe_ext(int fd, const char *name, struct rtrie_table_ext *ext);
int rtrie_describe_full(int fd, const char *name, struct rtrie_table_full *full);
int rtrie_table_id(int fd, const char *name, __u64 *id);

/* Like rtrie_configure(), and it sets the default timeout too. -EINVAL before ABI 5. */
int rtrie_configure_ext(int fd, const char *name, unsigned int flags, __u64 max_bytes,
			__u64 timeout);

/*
 * Advance @spec to the next table that the caller may read, in order of name. Start
 * with @spec zeroed. Returns -ENOENT after the last table.
 */
int rtrie_next_table(int fd, struct rtrie_table_spec *spec);

#ifdef __cplusplus
}
#endif

#endif /* LIBRTRIE_H */
