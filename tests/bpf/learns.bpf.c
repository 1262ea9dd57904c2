// SPDX-License-Identifier: GPL-2.0
/* Programs that update tables that learn, some of them from inside rtrie. */
#include <linux/bpf.h>
#include <linux/errno.h>
#include <rtrie.bpf.h>

#include "learns.h"

struct update update;
struct tally tally, second_tally;
__u64 second_id;
__u32 updater;		/* the task that is in update_once(), if any */
int result, stop;

static __always_inline int count(struct tally *t, int ret)
{
	__sync_fetch_and_add(&t->calls, 1);
	if (!ret)
		__sync_fetch_and_add(&t->queued, 1);
	else if (ret == -ENOBUFS)
		__sync_fetch_and_add(&t->full, 1);
	else if (ret == -EBUSY)
		__sync_fetch_and_add(&t->busy, 1);
	else if (ret == -ENODEV)
		__sync_fetch_and_add(&t->gone, 1);
	return ret;
}

static __always_inline int call(void)
{
	__u64 len = update.len, id = update.table_id;

	if (len > sizeof(update.key))
		return -ERANGE;
	if (update.op == ADD && update.by_name)
		return bpf_rtrie_add_by_name(TAUGHT, update.key, len, update.value);
	if (update.op == ADD)
		return bpf_rtrie_add(id, update.key, len, update.value);
	if (update.op == OR && update.by_name)
		return bpf_rtrie_or_by_name(TAUGHT, update.key, len, update.value);
	if (update.op == OR)
		return bpf_rtrie_or(id, update.key, len, update.value);
	if (update.op == STORE && update.by_name)
		return bpf_rtrie_store_by_name(TAUGHT, update.key, len, update.value);
	if (update.op == STORE)
		return bpf_rtrie_store(id, update.key, len, update.value);
	if (update.by_name)
		return bpf_rtrie_delete_by_name(TAUGHT, update.key, len);
	return bpf_rtrie_delete(id, update.key, len);
}

SEC("syscall")
int update_once(void *ctx)
{
	updater = bpf_get_current_pid_tgid();
	result = count(&tally, call());
	updater = 0;
	return 0;
}

SEC("xdp")
int update_in_xdp(void *ctx)
{
	count(&tally, call());
	return XDP_PASS;
}

SEC("syscall")
int add_null_key(void *ctx)
{
	result = bpf_rtrie_add(update.table_id, NULL, 0, 1);
	return 0;
}

static long flood_step(__u32 index, void *unused)
{
	count(&tally, call());
	return 0;
}

/* The traced writer holds the table's mutex, so nothing leaves the queue meanwhile. */
SEC("fentry/rtrie_writer_store")
int flood(void *ctx)
{
	if (!tally.calls)
		bpf_loop(FLOOD, flood_step, NULL, 0);
	return 0;
}

static __always_inline void echo(struct tally *t, __u64 id)
{
	char key[] = ECHO;

	count(t, bpf_rtrie_add(id, key, sizeof(key) - 1, 1));
}

/* If these were let through in the worker, each would cause the next. */
SEC("fentry/rtrie_writer_store")
int echo_store(void *ctx)
{
	echo(&tally, update.table_id);
	return 0;
}

SEC("kprobe/rtrie_writer_store")
int echo_store_twice(void *ctx)
{
	echo(&tally, update.table_id);
	echo(&second_tally, second_id);
	return 0;
}

/* Only the other table gets the echo, so each worker would feed the other. */
SEC("fentry/rtrie_writer_store")
int echo_across(__u64 *args)
{
	static __u64 first_trie;

	if (!first_trie)
		first_trie = args[0];
	if (args[0] == first_trie)
		echo(&second_tally, second_id);
	else
		echo(&tally, update.table_id);
	return 0;
}

/* An update calls this while it still holds the queue's lock. */
SEC("fentry/_raw_spin_unlock")
int echo_under_lock(void *ctx)
{
	if (updater && updater == (__u32)bpf_get_current_pid_tgid()) {
		echo(&tally, update.table_id);
		echo(&second_tally, second_id);
	}
	return 0;
}

char LICENSE[] SEC("license") = "GPL";
