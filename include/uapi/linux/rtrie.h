/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The ioctl interface of /dev/rtrie.
 *
 * Every structure has one layout for 32- and 64-bit callers. Pointers travel
 * as __u64. Zero a structure before filling it in: unknown flags and non-zero
 * reserved fields are refused with EINVAL.
 *
 * Structures may grow at the end. The kernel takes the size from the ioctl
 * number, and accepts a structure larger than its own if the excess is zero.
 * On output it zeroes the excess.
 */
#ifndef _UAPI_LINUX_RTRIE_H
#define _UAPI_LINUX_RTRIE_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define RTRIE_DEVICE		"/dev/rtrie"
#define RTRIE_DEFAULT_TABLE	"default"

#define RTRIE_ABI_VERSION	5
#define RTRIE_KEY_MAX		4096

/* A name is 1 to 63 of [A-Za-z0-9_.-], not led by '-', padded with NULs. */
#define RTRIE_NAME_SIZE		64

/*
 * The value of an exception. Tables store and return it like any other. Whatever
 * gives a verdict takes a key as listed if its longest match has another value.
 */
#define RTRIE_NOMATCH		(~0ULL)

/**
 * enum rtrie_kind - how a table reads its keys
 * @RTRIE_KIND_BYTES: as plain bytes.
 * @RTRIE_KIND_PATH: as paths, by whole components.
 * @RTRIE_KIND_DOMAIN: as domain names, by whole labels from the right. From
 *	version 3 on, a key that starts with a dot covers the names that end in it.
 * @RTRIE_KIND_SUFFIX: as plain bytes, from the right. From version 5 on.
 *
 * docs/kinds.md defines how each stores a key, what a key covers, and the order.
 */
enum rtrie_kind {
	RTRIE_KIND_BYTES	= 0,
	RTRIE_KIND_PATH		= 1,
	RTRIE_KIND_DOMAIN	= 2,
	RTRIE_KIND_SUFFIX	= 3,
};

#define RTRIE_FEATURE_KFUNCS	(1 << 0)	/* BPF programs can ask tables */

/**
 * struct rtrie_info - version, features and limits; all output
 * @version: RTRIE_ABI_VERSION of the module. It rises with each addition.
 * @key_max: bytes in the longest key.
 * @features: RTRIE_FEATURE_* bits.
 * @max_bytes: cap on the nodes of all tables together.
 * @table_max_bytes: cap of a table that was created without one.
 * @bytes: in use by all tables together; 0 without CAP_SYS_ADMIN.
 */
struct rtrie_info {
	__u32 version;
	__u32 key_max;
	__aligned_u64 features;
	__aligned_u64 max_bytes;
	__aligned_u64 table_max_bytes;
	__aligned_u64 bytes;
};

#define RTRIE_INSERT_NEW	(1 << 0)	/* EEXIST if the key is there */
#define RTRIE_INSERT_EXISTING	(1 << 1)	/* ENOENT if it is not */

/**
 * struct rtrie_item - one key and its value
 * @key: address of the key; ignored if @key_len is 0.
 * @value: input of an insert; output of a lookup or longest match (0 on a miss
 *	in a batch).
 * @key_len: bytes in the key.
 * @flags: at most one RTRIE_INSERT_* for an insert, otherwise 0.
 * @match_len: output of a longest match: bytes in the stored key. That key is
 *	the start of @key, or in a suffix table its end, or in a domain table its
 *	end before any trailing dot.
 * @result: output in a batch: 0 or a negative errno.
 */
struct rtrie_item {
	__aligned_u64 key;
	__aligned_u64 value;
	__u32 key_len;
	__u32 flags;
	__u32 match_len;
	__s32 result;
};

/* Timeouts are in nanoseconds. They run on in suspend, whatever the clock is set to. */
#define RTRIE_TIMEOUT_MAX	(1ULL << 62)
#define RTRIE_FOREVER		(~0ULL)

/**
 * struct rtrie_timed_item - an item to insert, grown by a timeout
 * @item: the item.
 * @timeout: how long the key is to stay: up to RTRIE_TIMEOUT_MAX, RTRIE_FOREVER, or
 *	0 for the table's default. It replaces any deadline that the key had.
 *
 * A batch of inserts takes these too, if its item_size says so.
 */
struct rtrie_timed_item {
	struct rtrie_item item;
	__aligned_u64 timeout;
};

/**
 * struct rtrie_cmpxchg - replace a key's value if it is the one expected
 * @key: address of the key; ignored if @key_len is 0.
 * @old: the value expected. With EAGAIN, output: the value that the key has.
 * @value: the new value.
 * @key_len: bytes in the key.
 * @flags: 0.
 *
 * ENOENT if the key is not there. Only EAGAIN writes to the structure.
 */
struct rtrie_cmpxchg {
	__aligned_u64 key;
	__aligned_u64 old;
	__aligned_u64 value;
	__u32 key_len;
	__u32 flags;
};

/**
 * struct rtrie_cover - a stored key that covers the one asked about
 * @value: its value.
 * @match_len: bytes in it, as in struct rtrie_item.
 * @reserved: 0.
 */
struct rtrie_cover {
	__aligned_u64 value;
	__u32 match_len;
	__u32 reserved;
};

/**
 * struct rtrie_covering - find every stored key that covers a key
 * @key: address of the key; ignored if @key_len is 0.
 * @covers: address of room for an array of struct rtrie_cover.
 * @key_len: bytes in the key.
 * @capacity: how many fit @covers. One more than @key_len is always enough.
 * @flags: 0.
 * @count: output: how many there are, perhaps 0. If they do not all fit, the
 *	error is ENOBUFS and @covers is unchanged.
 *
 * The shortest comes first. All are of one contents of the table, even if the
 * call overlaps a swap.
 */
struct rtrie_covering {
	__aligned_u64 key;
	__aligned_u64 covers;
	__u32 key_len;
	__u32 capacity;
	__u32 flags;
	__u32 count;
};

enum rtrie_batch_op {
	RTRIE_BATCH_INSERT	= 1,
	RTRIE_BATCH_DELETE	= 2,
	RTRIE_BATCH_LOOKUP	= 3,
	RTRIE_BATCH_LONGEST	= 4,
};

#define RTRIE_BATCH_STOP	(1 << 0)	/* stop after an item that fails */

/**
 * struct rtrie_batch - one operation on many items, in order
 * @items: address of an array of struct rtrie_item, readable and writable.
 * @count: items in the array, at most INT_MAX.
 * @item_size: sizeof(struct rtrie_item), a multiple of 8 up to 4096.
 * @op: an enum rtrie_batch_op.
 * @flags: RTRIE_BATCH_STOP or 0.
 *
 * The ioctl returns the number of items that it dealt with. Each of those has
 * its result; no later item has changed the table. A bad key or flag is that
 * item's result. The number is short of @count after RTRIE_BATCH_STOP, a fatal
 * signal, a fault on the array itself or the loss of the right to read; if it
 * would be 0, the ioctl fails.
 */
struct rtrie_batch {
	__aligned_u64 items;
	__u32 count;
	__u32 item_size;
	__u32 op;
	__u32 flags;
};

/**
 * struct rtrie_entry - a record in a listing, or in the input of a build
 * @value: the key's value.
 * @key_len: bytes in @key.
 * @size: bytes from this record to the next, a multiple of 8.
 * @key: the key, padded with zeros. It is not a C string.
 */
struct rtrie_entry {
	__aligned_u64 value;
	__u32 key_len;
	__u32 size;
	__u8 key[];
};

/**
 * struct rtrie_build - fill an empty table with keys that are in its order
 * @entries: address of struct rtrie_entry records, one after another, as a listing
 *	gives them. Each size is the least that holds its key. Padding is not read.
 * @size: bytes in all records.
 * @failed: output of a call that fails: the position, from 0, of the record at
 *	which it stopped, or the number of records if it had stored them all. Records
 *	are read and stored in groups; if a group fails, this is its first.
 * @flags: 0.
 * @reserved: 0.
 *
 * Readers see all of the keys or none, and a failure changes nothing. The errors
 * are an insert's, ENOTEMPTY if the table has a key, EEXIST for a key that repeats
 * the one before it, EILSEQ for one that sorts before that, and EOPNOTSUPP if the
 * table has a default timeout.
 */
struct rtrie_build {
	__aligned_u64 entries;
	__aligned_u64 size;
	__aligned_u64 failed;
	__u32 flags;
	__u32 reserved;
};

#define RTRIE_LIST_REVERSE	(1 << 0)	/* highest key first */
#define RTRIE_LIST_AFTER	(1 << 1)	/* only keys above @after */
#define RTRIE_LIST_BEFORE	(1 << 2)	/* only keys below @before */
#define RTRIE_LIST_INCLUSIVE	(1 << 3)	/* the bounds themselves too */
#define RTRIE_LIST_LITERAL	(1 << 4)	/* no folding or trimming of bounds */
#define RTRIE_LIST_COUNT	(1 << 5)	/* count; @buf is not used */
/* Each record grows by a __u64 at its end: the key's timeout from now, or RTRIE_FOREVER. */
#define RTRIE_LIST_TIMEOUTS	(1 << 6)

/**
 * struct rtrie_list - list the keys that a prefix covers, in order
 * @prefix: address of the prefix, read by the table's kind.
 * @after: address of the lower bound, which need not be stored.
 * @before: address of the upper bound, which need not be stored.
 * @buf: address of room for struct rtrie_entry records.
 * @limit: the most entries to return or count; 0 for no limit.
 * @prefix_len: bytes in the prefix; 0 covers the whole table.
 * @after_len: bytes in @after; 0 without RTRIE_LIST_AFTER.
 * @before_len: bytes in @before; 0 without RTRIE_LIST_BEFORE.
 * @buf_size: bytes in @buf.
 * @flags: RTRIE_LIST_* bits.
 * @used: output: bytes written to @buf. With ENOBUFS, the bytes that the first
 *	entry needs. 4120 hold any entry.
 * @count: output: entries returned or counted.
 * @epoch: output: changes when the table's contents are swapped. All entries of
 *	one call are of this epoch; calls with equal epochs saw the same contents.
 * @more: output: 1 if the listing stopped before its end, otherwise 0.
 * @reserved: 0.
 *
 * The kernel holds nothing between calls. To go on, pass the last key returned
 * as @after, or as @before in reverse, without RTRIE_LIST_INCLUSIVE. A count that
 * meets a swap fails with EAGAIN. RTRIE_LIST_LITERAL does not apply to @prefix.
 */
struct rtrie_list {
	__aligned_u64 prefix;
	__aligned_u64 after;
	__aligned_u64 before;
	__aligned_u64 buf;
	__aligned_u64 limit;
	__u32 prefix_len;
	__u32 after_len;
	__u32 before_len;
	__u32 buf_size;
	__u32 flags;
	__u32 used;
	__aligned_u64 count;
	__aligned_u64 epoch;
	__u32 more;
	__u32 reserved;
};

/**
 * struct rtrie_stat - size and shape of a table; all output
 * @keys: keys stored.
 * @nodes: nodes of the r-trie. A run of bytes is one node.
 * @bytes: memory of nodes and deadlines, as kmalloc rounds it up. The caps count the same.
 * @key_bytes: the lengths of all keys, summed.
 * @sidesteps_sum: steps to a left or right child on the way to each key, summed.
 * @sidesteps_max: the most such steps to one key.
 * @untidy: deleted keys whose nodes wait for the next update nearby, or for VERIFY.
 */
struct rtrie_stat {
	__aligned_u64 keys;
	__aligned_u64 nodes;
	__aligned_u64 bytes;
	__aligned_u64 key_bytes;
	__aligned_u64 sidesteps_sum;
	__aligned_u64 sidesteps_max;
	__aligned_u64 untidy;
};

#define RTRIE_FAULT_ORDER	(1 << 0)	/* siblings out of order */
#define RTRIE_FAULT_STRING_PRIO	(1 << 1)	/* the paper's property 1 */
#define RTRIE_FAULT_NODE_PRIO	(1 << 2)	/* the paper's property 2 */
#define RTRIE_FAULT_HEAP	(1 << 3)	/* the paper's property 3 */
#define RTRIE_FAULT_RUN		(1 << 4)	/* a node to merge or remove */
#define RTRIE_FAULT_INDEX	(1 << 5)	/* an index unlike its tree */
#define RTRIE_FAULT_COUNT	(1 << 6)	/* keys, nodes or bytes miscounted */

/**
 * struct rtrie_verify - result of checking a table; all output
 * @faults: RTRIE_FAULT_* bits; 0 if the table is sound.
 * @keys: keys found.
 * @nodes: nodes found.
 */
struct rtrie_verify {
	__aligned_u64 faults;
	__aligned_u64 keys;
	__aligned_u64 nodes;
};

enum rtrie_link {
	RTRIE_LINK_LEFT		= 0,
	RTRIE_LINK_RIGHT	= 1,
	RTRIE_LINK_MID		= 2,
};

/**
 * struct rtrie_shape_node - a record in a table's shape
 * @value: the value, if @str_prio is not 0.
 * @parent: position of the parent among the records, from 0.
 * @link: an enum rtrie_link: which child of its parent this is.
 * @prio: the node's priority.
 * @str_prio: priority of the key that ends here; 0 if none does.
 * @run_len: bytes in @run.
 * @size: bytes from this record to the next, a multiple of 8.
 * @run: the node's bytes, padded with zeros. A domain or suffix table spells
 *	its keys from the right.
 *
 * Parents come before their children. The first record is the head: it has no
 * run and no parent, holds the empty key, and its middle child is the root.
 * An empty table has no records.
 */
struct rtrie_shape_node {
	__aligned_u64 value;
	__u32 parent;
	__u32 link;
	__u32 prio;
	__u32 str_prio;
	__u32 run_len;
	__u32 size;
	__u8 run[];
};

/**
 * struct rtrie_shape - a snapshot of every node
 * @buf: address of room for struct rtrie_shape_node records.
 * @buf_size: bytes in @buf.
 * @flags: 0.
 * @used: output: bytes written or, with ENOBUFS, needed. No more than
 *	RTRIE_SHAPE_MAX are ever written.
 */
struct rtrie_shape {
	__aligned_u64 buf;
	__u32 buf_size;
	__u32 flags;
	__aligned_u64 used;
};

#define RTRIE_SHAPE_MAX		(1 << 28)

#define RTRIE_TABLE_PUBLIC	(1 << 0)	/* anyone may read it */
#define RTRIE_TABLE_DESTROYED	(1 << 1)	/* output: it has lost its name */
#define RTRIE_TABLE_LEARN	(1 << 2)	/* BPF and firewall rules may write */

/* From version 5 on. */
#define RTRIE_TABLE_OWNED	(1 << 3)	/* only one open file may change it */
#define RTRIE_TABLE_PERSIST	(1 << 4)	/* it outlives its owner, to be claimed */
#define RTRIE_TABLE_SET_TIMEOUT	(1 << 5)	/* input to CONFIGURE_EXT only */

/* The cap of a table that learns and is given none. Strangers choose its keys. */
#define RTRIE_LEARN_MAX_BYTES	(16 << 20)

/* The bounds on the size of its queue. */
#define RTRIE_QUEUE_MIN		(8 << 10)
#define RTRIE_QUEUE_MAX		(16 << 20)

/**
 * struct rtrie_table_spec - a table's name and options
 * @name: the name. Empty means a private table to CREATE, and the descriptor's
 *	own table to CONFIGURE and DESCRIBE.
 * @kind: an enum rtrie_kind; input to CREATE only.
 * @flags: RTRIE_TABLE_* bits; input to CREATE and CONFIGURE, which changes only
 *	RTRIE_TABLE_PUBLIC.
 * @max_bytes: cap on its nodes, or 0 for the module's default; input to CREATE
 *	and CONFIGURE. Without CAP_SYS_ADMIN the default applies as well.
 * @id: output: what BPF programs call it, unique until the next boot; 0 for a
 *	private table.
 * @keys: output: keys stored.
 * @bytes: output: memory of its nodes and deadlines.
 */
struct rtrie_table_spec {
	char name[RTRIE_NAME_SIZE];
	__u32 kind;
	__u32 flags;
	__aligned_u64 max_bytes;
	__aligned_u64 id;
	__aligned_u64 keys;
	__aligned_u64 bytes;
};

/**
 * struct rtrie_table_ext - a table's name and options, grown by those of version 4
 * @spec: the rest.
 * @timeout: input to CREATE_EXT: the timeout of each key that is stored without one,
 *	up to RTRIE_TIMEOUT_MAX; 0 for none. CONFIGURE_EXT sets it if it is given
 *	RTRIE_TABLE_SET_TIMEOUT, and otherwise needs 0 here.
 * @deadlines: output: keys that have a deadline.
 * @dropped: output: updates that a table that learns has lost, as to a full queue or a cap.
 *	On a 32-bit kernel it wraps at 2^32.
 */
struct rtrie_table_ext {
	struct rtrie_table_spec spec;
	__aligned_u64 timeout;
	__aligned_u64 deadlines;
	__aligned_u64 dropped;
};

/**
 * struct rtrie_table_full - a table's name and options, grown by those of version 5
 * @ext: the rest.
 * @epoch: output: as in struct rtrie_list. All options and counts are of this epoch.
 * @queue_wanted: input to CREATE_FULL: the bytes for the queue of a table that learns,
 *	up to RTRIE_QUEUE_MAX; 0 for a quarter of its cap, but no more than 1 MiB. A size is
 *	rounded up to a power of two, and that quarter down.
 * @queue_bytes: output: the bytes in that queue, a power of two from RTRIE_QUEUE_MIN on.
 * @owner: output: the process that made or claimed an owned table. It is 0 if that has
 *	ended, is outside the caller's PID namespace, or the caller lacks CAP_SYS_ADMIN.
 * @reserved: 0.
 */
struct rtrie_table_full {
	struct rtrie_table_ext ext;
	__aligned_u64 epoch;
	__u32 queue_wanted;
	__u32 queue_bytes;
	__s32 owner;
	__u32 reserved;
};

/**
 * struct rtrie_name - a named table
 * @name: its name.
 * @flags: 0.
 * @reserved: 0.
 */
struct rtrie_name {
	char name[RTRIE_NAME_SIZE];
	__u32 flags;
	__u32 reserved;
};

/**
 * struct rtrie_swap - two tables of one kind, to exchange contents
 * @a: a name; empty for the descriptor's own table.
 * @b: likewise.
 * @flags: 0.
 * @reserved: 0.
 *
 * Names, ids and options stay where they are. ENOSPC if either table's contents
 * exceed the other's cap.
 */
struct rtrie_swap {
	char a[RTRIE_NAME_SIZE];
	char b[RTRIE_NAME_SIZE];
	__u32 flags;
	__u32 reserved;
};

/* At the same instant @b gets the pair's options, and is made if it does not exist. */
#define RTRIE_SWAP_OPTIONS	(1 << 0)

/**
 * struct rtrie_swap_pair - two tables of one kind, among those of a SWAP_MANY
 * @a: a name; empty for the private table of @fd.
 * @b: a name.
 * @fd: a descriptor of the device, if @a is empty; otherwise 0.
 * @flags: RTRIE_SWAP_OPTIONS or 0. Without it, the remaining fields are 0.
 * @table_flags: RTRIE_TABLE_PUBLIC, and RTRIE_TABLE_LEARN, which only a new table takes.
 * @queue_wanted: as in struct rtrie_table_full. Only a new table takes it.
 * @max_bytes: the cap of @b, which its new contents may exceed.
 * @timeout: the default timeout of @b.
 */
struct rtrie_swap_pair {
	char a[RTRIE_NAME_SIZE];
	char b[RTRIE_NAME_SIZE];
	__s32 fd;
	__u32 flags;
	__u32 table_flags;
	__u32 queue_wanted;
	__aligned_u64 max_bytes;
	__aligned_u64 timeout;
};

#define RTRIE_SWAP_MAX		1000

/**
 * struct rtrie_swap_many - exchange the contents of several pairs at one instant, or of none
 * @pairs: address of an array of struct rtrie_swap_pair. No table may be in it twice.
 * @count: pairs in the array, at most RTRIE_SWAP_MAX.
 * @flags: 0.
 */
struct rtrie_swap_many {
	__aligned_u64 pairs;
	__u32 count;
	__u32 flags;
};

#define RTRIE_IOC_MAGIC		0xBF

#define RTRIE_IOC_INFO		_IOR(RTRIE_IOC_MAGIC, 0x00, struct rtrie_info)

/*
 * On the descriptor's table, at first "default". DELETE_PREFIX returns the
 * number of keys removed, up to INT_MAX; FLUSH takes the argument 0. VERIFY
 * holds up writers and so needs a writer's rights. SHAPE shows priorities and
 * needs CAP_SYS_ADMIN.
 */
#define RTRIE_IOC_INSERT	_IOW(RTRIE_IOC_MAGIC, 0x01, struct rtrie_item)
#define RTRIE_IOC_DELETE	_IOW(RTRIE_IOC_MAGIC, 0x02, struct rtrie_item)
#define RTRIE_IOC_LOOKUP	_IOWR(RTRIE_IOC_MAGIC, 0x03, struct rtrie_item)
#define RTRIE_IOC_LONGEST	_IOWR(RTRIE_IOC_MAGIC, 0x04, struct rtrie_item)
#define RTRIE_IOC_BATCH		_IOW(RTRIE_IOC_MAGIC, 0x05, struct rtrie_batch)
#define RTRIE_IOC_LIST		_IOWR(RTRIE_IOC_MAGIC, 0x06, struct rtrie_list)
#define RTRIE_IOC_DELETE_PREFIX	_IOW(RTRIE_IOC_MAGIC, 0x07, struct rtrie_item)
#define RTRIE_IOC_FLUSH		_IO(RTRIE_IOC_MAGIC, 0x08)
#define RTRIE_IOC_STAT		_IOR(RTRIE_IOC_MAGIC, 0x09, struct rtrie_stat)
#define RTRIE_IOC_VERIFY	_IOR(RTRIE_IOC_MAGIC, 0x0a, struct rtrie_verify)
#define RTRIE_IOC_SHAPE		_IOWR(RTRIE_IOC_MAGIC, 0x0b, struct rtrie_shape)

/* Also on the descriptor's table, from version 2 on. */
#define RTRIE_IOC_CMPXCHG	_IOWR(RTRIE_IOC_MAGIC, 0x0c, struct rtrie_cmpxchg)
#define RTRIE_IOC_COVERING	_IOWR(RTRIE_IOC_MAGIC, 0x0d, struct rtrie_covering)

/* From version 4 on. */
#define RTRIE_IOC_BUILD		_IOWR(RTRIE_IOC_MAGIC, 0x0e, struct rtrie_build)

/*
 * From version 5 on. A table's generation never returns to an earlier value. It changes
 * at the instant of a swap or flush, and before any other change returns. SYNC applies
 * what is in the table's queue; it takes the argument 0, and needs a writer's rights.
 */
#define RTRIE_IOC_GENERATION	_IOR(RTRIE_IOC_MAGIC, 0x0f, __u64)
#define RTRIE_IOC_SYNC		_IO(RTRIE_IOC_MAGIC, 0x17)

/*
 * On tables. CREATE also attaches the descriptor to the new table. A private
 * table dies when its descriptor closes or attaches to another. A destroyed
 * table loses its name and id at once, and works on for those who hold it;
 * "default" cannot be destroyed (EBUSY), nor can a table that a firewall rule or
 * a module has pinned. NEXT describes the first table that the caller may read
 * whose name sorts after the one given (ENOENT at the end).
 */
#define RTRIE_IOC_CREATE	_IOW(RTRIE_IOC_MAGIC, 0x10, struct rtrie_table_spec)
#define RTRIE_IOC_DESTROY	_IOW(RTRIE_IOC_MAGIC, 0x11, struct rtrie_name)
#define RTRIE_IOC_ATTACH	_IOW(RTRIE_IOC_MAGIC, 0x12, struct rtrie_name)
#define RTRIE_IOC_SWAP		_IOW(RTRIE_IOC_MAGIC, 0x13, struct rtrie_swap)
#define RTRIE_IOC_CONFIGURE	_IOW(RTRIE_IOC_MAGIC, 0x14, struct rtrie_table_spec)
#define RTRIE_IOC_DESCRIBE	_IOWR(RTRIE_IOC_MAGIC, 0x15, struct rtrie_table_spec)
#define RTRIE_IOC_NEXT		_IOWR(RTRIE_IOC_MAGIC, 0x16, struct rtrie_table_spec)

/*
 * Three of the above with grown structures, from version 4 on. An older module takes
 * them too, as long as the new fields are 0.
 */
#define RTRIE_IOC_INSERT_TIMED	_IOW(RTRIE_IOC_MAGIC, 0x01, struct rtrie_timed_item)
#define RTRIE_IOC_CREATE_EXT	_IOW(RTRIE_IOC_MAGIC, 0x10, struct rtrie_table_ext)
#define RTRIE_IOC_DESCRIBE_EXT	_IOWR(RTRIE_IOC_MAGIC, 0x15, struct rtrie_table_ext)

/*
 * From version 5 on. CLAIM makes the open file the owner of a table that has
 * RTRIE_TABLE_PERSIST and no owner, and attaches to it.
 */
#define RTRIE_IOC_CLAIM		_IOW(RTRIE_IOC_MAGIC, 0x18, struct rtrie_name)
#define RTRIE_IOC_SWAP_MANY	_IOW(RTRIE_IOC_MAGIC, 0x19, struct rtrie_swap_many)
#define RTRIE_IOC_CREATE_FULL	_IOW(RTRIE_IOC_MAGIC, 0x10, struct rtrie_table_full)
#define RTRIE_IOC_CONFIGURE_EXT	_IOW(RTRIE_IOC_MAGIC, 0x14, struct rtrie_table_ext)
#define RTRIE_IOC_DESCRIBE_FULL	_IOWR(RTRIE_IOC_MAGIC, 0x15, struct rtrie_table_full)

#endif /* _UAPI_LINUX_RTRIE_H */
