// SPDX-License-Identifier: GPL-2.0
/*
 * The benchmark's module. It plays a tape of queries on a peer, which is one of
 * the structures under test, checks every answer, and takes the time. Each open
 * file of the device can hold one peer, until the file is closed.
 */
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/list.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/uaccess.h>
#include <linux/workqueue.h>

#include "machine.h"
#include "peer.h"

/*
 * A tape is read into memory, in chunks, before the clock starts. The chunks come
 * from the page allocator, so that they do not count as the peer's slab or
 * vmalloc memory.
 */
#define CHUNK_SIZE	SZ_256K

struct chunk {
	struct list_head list;
	unsigned long records;
	u8 data[CHUNK_SIZE - SZ_1K];
	u8 slack[BENCH_LPM_KEY_MAX];
};

struct tape {
	struct list_head chunks;
	unsigned long records;

	/* The next record, its chunk, and the number of records left in that chunk. */
	struct bench_record *rec;
	struct chunk *chunk;
	unsigned long left;
};

static const struct peer *const peers[] = {
	&peer_rtrie, &peer_charged, &peer_baseline, &peer_rbtree, &peer_rhashtable, &peer_lpm,
	&peer_hash,
};

static DEFINE_MUTEX(player_lock);

/* The file that holds each peer. */
static struct file *holders[ARRAY_SIZE(peers)];

u8 listed_key[RTRIE_KEY_MAX];

/* Count the complete records in a chunk, and return their total size. */
static size_t scan_chunk(struct chunk *chunk, size_t size)
{
	struct bench_record *rec = (void *)chunk->data;
	void *end = chunk->data + size;

	chunk->records = 0;
	while ((void *)rec->key <= end && bench_len(rec) <= RTRIE_KEY_MAX &&
	       (void *)bench_next(rec) <= end) {
		chunk->records++;
		rec = bench_next(rec);
	}
	return (u8 *)rec - chunk->data;
}

static int load_tape(struct tape *tape, int fd)
{
	struct file *file __free(fput) = fget(fd);
	struct chunk *chunk;
	loff_t start, pos;
	ssize_t size;

	if (!file)
		return -EBADF;
	for (start = 0; start < i_size_read(file_inode(file)); start += size) {
		chunk = alloc_pages_exact(CHUNK_SIZE, GFP_KERNEL);
		if (!chunk)
			return -ENOMEM;
		list_add_tail(&chunk->list, &tape->chunks);
		pos = start;
		size = kernel_read(file, chunk->data, sizeof(chunk->data), &pos);
		if (size < 0)
			return size;
		size = scan_chunk(chunk, size);
		if (!size)
			return -EINVAL;
		tape->records += chunk->records;
	}
	tape->chunk = list_entry(&tape->chunks, struct chunk, list);
	return 0;
}

static void free_tape(struct tape *tape)
{
	struct chunk *chunk, *next;

	list_for_each_entry_safe(chunk, next, &tape->chunks, list)
		free_pages_exact(chunk, CHUNK_SIZE);
}

/* Play @count adjacent records, and return the one after them. */
static struct bench_record *play_slice(const struct peer *peer, struct bench_record *rec,
				       unsigned int count, struct bench_play *play)
{
	answer_fn answer = peer->answer[play->op];
	u64 keys = 0, wrong = 0;

	if (play->op == BENCH_BATCH) {
		play->keys += count;
		return peer->batch(rec, count, &play->wrong);
	}
	for (; count; count--, rec = bench_next(rec)) {
		wrong += answer(rec) != rec->answer;
		keys += rec->weight;
	}
	play->keys += keys;
	play->wrong += wrong;
	return rec;
}

/* Make sure that @tape->rec is a record, of which the tape must have one more. */
static void refill(struct tape *tape)
{
	if (tape->left)
		return;
	tape->chunk = list_next_entry(tape->chunk, list);
	tape->rec = (void *)tape->chunk->data;
	tape->left = tape->chunk->records;
}

/* Without preemption, RCU callbacks and workers run only between slices. */
static void play_records(const struct peer *peer, struct tape *tape, unsigned long records,
			 struct bench_play *play)
{
	unsigned int count;

	for (; records; records -= count) {
		refill(tape);
		count = min_t(unsigned long, min(records, tape->left), BENCH_BATCH_SIZE);
		tape->rec = play_slice(peer, tape->rec, count, play);
		tape->left -= count;
		if (play->paced && peer->finish)
			peer->finish();
		cond_resched();
	}
}

/*
 * Wait for all deferred work, including that of @peer unless it is NULL. This
 * takes two passes, since an RCU callback may queue a work item and a work item
 * a callback. flush_workqueue() warns about the system's queues because they may
 * hold unrelated work, but in this guest they do not.
 */
static void finish_deferred(const struct peer *peer)
{
	int pass;

	if (peer && peer->finish)
		peer->finish();
	for (pass = 0; pass < 2; pass++) {
		rcu_barrier();
		__flush_workqueue(system_wq);
		__flush_workqueue(system_unbound_wq);
	}
}

static const struct peer *peer_of(const struct file *file)
{
	for (int i = 0; i < ARRAY_SIZE(peers); i++)
		if (holders[i] == file)
			return peers[i];
	return NULL;
}

static void destroy_peer(const struct peer *peer)
{
	for (int i = 0; i < ARRAY_SIZE(peers); i++)
		if (peers[i] == peer)
			holders[i] = NULL;
	peer->destroy();
	finish_deferred(NULL);
}

static void start_clock(struct bench_play *play)
{
	play->began = machine_uptime();
	play->ns = machine_clock();
}

static void stop_clock(struct bench_play *play)
{
	play->ns = machine_clock() - play->ns;
	play->ended = machine_uptime();
}

static void time_free(const struct peer *peer, struct bench_play *play)
{
	finish_deferred(peer);
	start_clock(play);
	destroy_peer(peer);
	stop_clock(play);
}

/* The first third of a tape of searches only warms the caches. */
static void time_tape(const struct peer *peer, struct tape *tape, struct bench_play *play)
{
	bool writes = play->op == BENCH_INSERT || play->op == BENCH_DELETE;
	unsigned long warm = writes ? 0 : tape->records / 3;

	finish_deferred(peer);
	play_records(peer, tape, warm, play);
	play->keys = 0;
	start_clock(play);
	play_records(peer, tape, tape->records - warm, play);
	if (writes)
		finish_deferred(peer);
	stop_clock(play);
}

static int next_key(const void **key, size_t *len, u64 *value, void *arg)
{
	struct tape *tape = arg;

	if (!tape->left && list_is_last(&tape->chunk->list, &tape->chunks))
		return 0;
	refill(tape);
	*key = tape->rec->key;
	*len = bench_len(tape->rec);
	*value = tape->rec->answer;
	tape->rec = bench_next(tape->rec);
	tape->left--;
	return 1;
}

static int time_build(const struct peer *peer, struct tape *tape, struct bench_play *play)
{
	int err;

	finish_deferred(peer);
	start_clock(play);
	err = peer->build(next_key, tape);
	finish_deferred(peer);
	stop_clock(play);
	play->keys = tape->records;
	return err;
}

/* A chunk takes less than a quarter of a table's queue. No worker runs until it is all in. */
static int time_adds(const struct peer *peer, struct tape *tape, struct bench_play *play)
{
	struct chunk *chunk;
	int err;

	finish_deferred(peer);
	list_for_each_entry(chunk, &tape->chunks, list) {
		struct bench_record *rec = (void *)chunk->data;
		u64 began = machine_clock(), queued;

		for (unsigned long i = 0; i < chunk->records; i++, rec = bench_next(rec)) {
			err = peer->add(rec, play->op == BENCH_ADD_NEW);
			if (err)
				return err;
		}
		queued = machine_clock();
		play->ns += queued - began;
		if (!peer->drain)
			continue;
		err = peer->drain();
		if (err)
			return err;
		finish_deferred(peer);
		play->worker_ns += machine_clock() - queued;
	}
	play->keys = tape->records;
	return 0;
}

/*
 * The keys on @tape are about to expire. Ticks cost time too, so hold the worker back until its
 * timer has rung, slack and all. Count no keys if the first has gone even so. The time includes
 * a lookup of each key, since a baseline's count of keys lies in a private field.
 */
static int time_expiry(const struct peer *peer, struct tape *tape, struct bench_play *play)
{
	unsigned long end = jiffies + BENCH_PATIENCE_S * HZ;
	answer_fn lookup = peer->answer[BENCH_LOOKUP];

	if (!tape->records)
		return -EINVAL;
	finish_deferred(peer);
	refill(tape);
	play->keys = lookup(tape->rec) ? tape->records : 0;
	machine_stall(BENCH_TIMEOUT_MS + 350);
	start_clock(play);
	for (unsigned long i = 0; i < tape->records; i++, tape->left--) {
		refill(tape);
		while (lookup(tape->rec)) {
			if (time_after(jiffies, end))
				return -ETIMEDOUT;
			schedule_timeout_uninterruptible(1);
		}
		tape->rec = bench_next(tape->rec);
	}
	finish_deferred(peer);
	stop_clock(play);
	return 0;
}

static bool is_add(enum bench_op op)
{
	return op == BENCH_ADD || op == BENCH_ADD_NEW;
}

static bool supports(const struct peer *peer, enum bench_op op)
{
	if (op == BENCH_BATCH)
		return peer->batch;
	if (op == BENCH_BUILD)
		return peer->build;
	if (op == BENCH_EXPIRE)
		return peer->answer[BENCH_LOOKUP];
	if (is_add(op))
		return peer->add;
	return peer->answer[op];
}

static int time_op(const struct peer *peer, struct bench_play *play)
{
	struct tape tape = { .chunks = LIST_HEAD_INIT(tape.chunks) };
	int err;

	if (play->op == BENCH_FREE) {
		time_free(peer, play);
		return 0;
	}
	if (play->op > BENCH_FREE)
		return -EINVAL;
	if (!supports(peer, play->op))
		return -EOPNOTSUPP;
	err = load_tape(&tape, play->tape_fd);
	if (!err && play->op == BENCH_BUILD)
		err = time_build(peer, &tape, play);
	else if (!err && play->op == BENCH_EXPIRE)
		err = time_expiry(peer, &tape, play);
	else if (!err && is_add(play->op))
		err = time_adds(peer, &tape, play);
	else if (!err)
		time_tape(peer, &tape, play);
	free_tape(&tape);
	return err;
}

static int do_play(const struct peer *peer, struct bench_play __user *arg)
{
	struct bench_play play = {};
	int err;

	if (copy_from_user(&play, arg, offsetof(struct bench_play, keys)))
		return -EFAULT;
	err = time_op(peer, &play);
	if (err)
		return err;
	return copy_to_user(arg, &play, sizeof(play)) ? -EFAULT : 0;
}

static int do_stat(const struct peer *peer, struct rtrie_stat __user *arg)
{
	struct rtrie_stat stat = {};
	int err = peer->stat ? peer->stat(&stat) : -EOPNOTSUPP;

	if (err)
		return err;
	return copy_to_user(arg, &stat, sizeof(stat)) ? -EFAULT : 0;
}

static int do_setup(struct file *file, const struct bench_setup __user *arg)
{
	struct bench_setup setup;
	int i, err;

	if (copy_from_user(&setup, arg, sizeof(setup)))
		return -EFAULT;
	for (i = 0; i < ARRAY_SIZE(peers); i++) {
		if (strncmp(peers[i]->name, setup.peer, sizeof(setup.peer)))
			continue;
		if (holders[i])
			return -EBUSY;
		err = machine_prepare(setup.huge);
		if (err)
			return err;
		err = peers[i]->create(&setup);
		if (!err)
			holders[i] = file;
		return err;
	}
	return -ENOENT;
}

static long player_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	const struct peer *peer;

	guard(mutex)(&player_lock);
	peer = peer_of(file);
	switch (cmd) {
	case BENCH_IOC_SETUP:
		return peer ? -EBUSY : do_setup(file, (void __user *)arg);
	case BENCH_IOC_PLAY:
		return peer ? do_play(peer, (void __user *)arg) : -ENOENT;
	case BENCH_IOC_STAT:
		return peer ? do_stat(peer, (void __user *)arg) : -ENOENT;
	}
	return -ENOTTY;
}

static int player_release(struct inode *inode, struct file *file)
{
	const struct peer *peer;

	guard(mutex)(&player_lock);
	peer = peer_of(file);
	if (peer)
		destroy_peer(peer);
	return 0;
}

static const struct file_operations player_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = player_ioctl,
	.release = player_release,
};

static struct miscdevice player_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "rtrie_bench",
	.fops = &player_fops,
};
module_misc_device(player_device);

MODULE_DESCRIPTION("Benchmark of rtrie beside the kernel's other maps");
MODULE_LICENSE("GPL");
