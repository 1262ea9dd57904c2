// SPDX-License-Identifier: GPL-2.0
/*
 * Deny opening whatever a rule of a path table covers.
 *
 * Only a path that was read whole, and that the table says no rule covers, may
 * be opened. One longer than RTRIE_KEY_MAX is denied with ENAMETOOLONG.
 */
#include <linux/bpf.h>
#include <linux/errno.h>
#include <stdbool.h>
#include <bpf/bpf_tracing.h>
#include <rtrie.bpf.h>

#define DELETED		" (deleted)"
#define DELETED_LEN	(sizeof(DELETED) - 1)

/* The fields that we need; libbpf finds where the running kernel keeps them. */
#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)
struct hlist_bl_node {
	struct hlist_bl_node **pprev;
};

struct dentry {
	struct hlist_bl_node d_hash;
};

struct path {
	struct dentry *dentry;
};

struct file {
	struct path f_path;
};

#pragma clang attribute pop

struct buffer {
	char path[RTRIE_KEY_MAX + 1];
};

/*
 * A path is too large for the stack. A buffer for each CPU would not do: another
 * task can preempt the program, and put its own path there before the search.
 */
struct {
	__uint(type, BPF_MAP_TYPE_TASK_STORAGE);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__type(key, int);
	__type(value, struct buffer);
} buffers SEC(".maps");

__u64 table_id;

/* A deleted file can be opened through /proc, and its path then has a suffix. */
static bool has_deleted_suffix(const struct file *file, const char *path, long len)
{
	return len >= (long)DELETED_LEN && !file->f_path.dentry->d_hash.pprev &&
	       !bpf_strncmp(path + len - DELETED_LEN, DELETED_LEN, DELETED);
}

SEC("lsm.s/file_open")
int BPF_PROG(file_guard, struct file *file, int earlier_verdict)
{
	struct buffer *buffer;
	long len;

	if (earlier_verdict)
		return earlier_verdict;
	buffer = bpf_task_storage_get(&buffers, bpf_get_current_task_btf(), NULL,
				      BPF_LOCAL_STORAGE_GET_F_CREATE);
	if (!buffer)
		return -ENOMEM;

	len = bpf_d_path(&file->f_path, buffer->path, sizeof(buffer->path)) - 1;
	/* The verifier must see the bounds on the very register that is used. */
	barrier_var(len);
	if (len < 0 || len > RTRIE_KEY_MAX)
		return -ENAMETOOLONG;
	if (has_deleted_suffix(file, buffer->path, len))
		len -= DELETED_LEN;

	if (bpf_rtrie_longest(table_id, buffer->path, len, NULL) != -ENOENT)
		return -EPERM;
	return 0;
}

char LICENSE[] SEC("license") = "GPL";
