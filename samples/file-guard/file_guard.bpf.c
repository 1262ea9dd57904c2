// SPDX-License-Identifier: GPL-2.0
/*
 * Three programs, of which the loader picks one, judge each open by a path table:
 *
 *   deny_covered   denies every process whatever a rule covers, unless a second
 *                  table has a longer rule that allows it.
 *   learn          counts the paths that the followed tasks open.
 *   allow_only     denies the followed tasks every path that is not itself a key.
 *
 * The two that deny let no path pass that was not read whole. One longer than
 * RTRIE_KEY_MAX is denied with ENAMETOOLONG.
 */
#include <linux/bpf.h>
#include <linux/errno.h>
#include <linux/rtrie.h>
#include <stdbool.h>
#include <bpf/bpf_core_read.h>
#include <bpf/bpf_tracing.h>

#define RTRIE_KFUNCS_REQUIRED
#include <rtrie.bpf.h>

#define DELETED		" (deleted)"
#define DELETED_LEN	(sizeof(DELETED) - 1)

/* The kernel's names. They are macros, so its BTF does not have them. */
#define MNT_INTERNAL	0x4000
#define MNT_NS_INTERNAL	((void *)-EINVAL)

/* The fields that we need; libbpf finds where the running kernel keeps them. */
#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)
struct hlist_bl_node {
	struct hlist_bl_node **pprev;
};

struct dentry {
	struct hlist_bl_node d_hash;
};

struct vfsmount {
	int mnt_flags;
};

struct mount {
	struct vfsmount mnt;
	struct mnt_namespace *mnt_ns;
};

struct path {
	struct vfsmount *mnt;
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

/* A task is followed if it has an entry. The loader makes the first, for itself. */
struct {
	__uint(type, BPF_MAP_TYPE_TASK_STORAGE);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__type(key, int);
	__type(value, int);
} followed SEC(".maps");

__u64 table_id;
__u64 allow_id;	/* 0 for none */
bool missed;	/* a path could not be learnt */

/* A deleted file can be opened through /proc, and its path then has a suffix. */
static bool has_deleted_suffix(const struct file *file, const char *path, long len)
{
	return len >= (long)DELETED_LEN && !file->f_path.dentry->d_hash.pprev &&
	       !bpf_strncmp(path + len - DELETED_LEN, DELETED_LEN, DELETED);
}

/*
 * overlayfs opens the files of its layers through mounts of its own, in which a
 * path starts at the layer's root and so means nothing. The open that led to this
 * one is judged by itself. Such a mount is in no namespace, like those of pipes
 * and memfds, but lacks their flag.
 */
static bool is_in_a_layer(const struct file *file)
{
	const struct vfsmount *mnt = BPF_CORE_READ(file, f_path.mnt);
	const struct mount *mount = (void *)mnt - bpf_core_field_offset(struct mount, mnt);

	return BPF_CORE_READ(mount, mnt_ns) == MNT_NS_INTERNAL &&
	       !(BPF_CORE_READ(mnt, mnt_flags) & MNT_INTERNAL);
}

/* Point @path to the path of @file. Returns its length, or an error. */
static __always_inline long read_path(struct file *file, char **path)
{
	struct buffer *buffer;
	long len;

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
	*path = buffer->path;
	return len;
}

static __always_inline int verdict(bool allowed)
{
	int denied = -EPERM;

	/* The compiler would make 0 or -1 by negation, and the verifier then lose its range. */
	barrier_var(denied);
	return allowed ? 0 : denied;
}

static bool is_followed(void)
{
	return bpf_task_storage_get(&followed, bpf_get_current_task_btf(), NULL, 0);
}

static __always_inline bool is_allowed(const char *path, long len)
{
	__u64 value = 0;
	int denied = bpf_rtrie_longest(table_id, path, len, &value);

	if (denied == -ENOENT || value == RTRIE_NOMATCH)
		return true;
	return denied >= 0 && allow_id && bpf_rtrie_longest(allow_id, path, len, &value) > denied &&
	       value != RTRIE_NOMATCH;
}

SEC("lsm.s/file_open")
int BPF_PROG(deny_covered, struct file *file, int earlier_verdict)
{
	bool allowed = false, settled;
	char *path;
	long len;

	if (earlier_verdict || is_in_a_layer(file))
		return earlier_verdict;
	len = read_path(file, &path);
	if (len < 0)
		return len;
	if (!allow_id)
		return verdict(is_allowed(path, len));

	/* One table's old rule and the other's new one could allow what neither policy does. */
	settled = bpf_rtrie_ask(bpf_rtrie_generation(table_id) + bpf_rtrie_generation(allow_id),
				allowed = is_allowed(path, len));
	if (!settled)
		return -EAGAIN;
	return verdict(allowed);
}

SEC("lsm.s/file_open")
int BPF_PROG(learn, struct file *file, int earlier_verdict)
{
	char *path;
	long len;

	if (earlier_verdict || !is_followed() || is_in_a_layer(file))
		return earlier_verdict;
	len = read_path(file, &path);
	if (len < 0 || bpf_rtrie_add(table_id, path, len, 1))
		missed = true;
	return 0;
}

/* With a longest match, a command that once listed "/" could open everything. */
SEC("lsm.s/file_open")
int BPF_PROG(allow_only, struct file *file, int earlier_verdict)
{
	__u64 value = 0;
	char *path;
	long len;
	int err;

	if (earlier_verdict || !is_followed() || is_in_a_layer(file))
		return earlier_verdict;
	len = read_path(file, &path);
	if (len < 0)
		return len;
	err = bpf_rtrie_lookup(table_id, path, len, &value);
	return verdict(!err && value != RTRIE_NOMATCH);
}

/* A followed task gets no child or thread that is not followed too. */
SEC("lsm/task_alloc")
int BPF_PROG(follow, struct task_struct *task, unsigned long clone_flags, int earlier_verdict)
{
	if (earlier_verdict || !is_followed())
		return earlier_verdict;
	if (!bpf_task_storage_get(&followed, task, NULL, BPF_LOCAL_STORAGE_GET_F_CREATE))
		return -ENOMEM;
	return 0;
}

char LICENSE[] SEC("license") = "GPL";
